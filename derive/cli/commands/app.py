"""The commands and their options."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import click

from derive.cli.commands import options
from derive.cli.commands.options import Command, argument, flag, repeated
from derive.cli.status import Status, guarded
from derive.cli.terminal import prepare_streams
from derive.core import limits


class _Commands(click.Group):
    command_class = Command

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def _run(module: str, command: str, given: dict[str, object]) -> NoReturn:
    """Call a command's function, whose parameters have the names of the options."""
    given = {name: list(v) if isinstance(v, tuple) else v for name, v in given.items()}
    if "no_cache" in given:
        given["cache"] = not given.pop("no_cache")

    def call() -> Status:
        return getattr(import_module(f"derive.cli.commands.{module}"), command)(**given)

    sys.exit(int(guarded(call)))


@click.group(
    cls=_Commands,
    epilog="Exit status: 0 success; 1 an unexpected verdict, a refuted statement or rejected "
    "evidence; 2 bad input; 3 `prove` could not decide.",
)
@click.version_option(
    package_name="queue-derive", message="derive %(version)s", help="Print the version."
)
def app() -> None:
    """A machine referee for papers in queueing economics.

    Start with `derive prove "x + 1/x >= 2" --assume "x > 0"`, or with `derive new NAME` for a
    paper of your own.
    """


@app.command()
@options.papers
@options.path("--out", "DIR", "Where proofs/ and reports/ go.", Path())
@flag("--pdf", text="Also compile with latexmk.")
@flag("--fragment", text=r"Write a piece to \input into a manuscript.")
@options.path("--template", "DIR", "Templates that override ours.")
@options.digits
@options.claim_timeout
@options.jobs
@options.no_cache
def report(**given: object) -> None:
    """Verify papers and write their evidence and appendices."""
    _run("report", "report", given)


@app.command()
@options.papers
@repeated("--claim", "claims", "ID", "Only this claim")
@options.digits
@options.claim_timeout
@options.jobs
@flag("--all", "everything", text="List lemmas and derivation steps too.")
@options.json
@options.no_cache
def verify(**given: object) -> None:
    """Give each claim of a paper its verdict."""
    _run("papers", "verify", given)


@app.command()
@options.paper
@argument("id", "[ID]", "A claim or a derived quantity.", required=False)
@options.latex
@options.claim_timeout
@options.no_cache
def show(**given: object) -> None:
    """Print a derivation or a proof, step by step."""
    _run("papers", "show", given)


@app.command()
@options.paper
@argument(
    "words", "NAME=VALUE...", "mu=2.8, mu=3/2, or mu=1..28:55 for 55 points.", True, required=False
)
@options.count("--digits", "D", limits.DIGITS, "Correct digits: 30, or 6 in a sweep's table.")
@options.timeout("Seconds for one point.", 120)
@options.json
@flag("--csv", "as_csv", text="Print CSV.")
def solve(**given: object) -> None:
    """Compute a model's optimum or equilibrium at given values."""
    _run("solve", "solve", given)


# Unknown options pass through, so that a statement may begin with a minus sign.
@app.command(context_settings={"ignore_unknown_options": True})
@argument("words", "STATEMENT", "Plain text, Unicode or LaTeX, in quotes.", many=True)
@repeated("--assume", "assumptions", "A", "An assumption")
@repeated("--integer", "integers", "NAME", "An integer symbol")
@repeated("--function", "functions", "NAME", "An unknown function")
@repeated("--sequence", "sequences", "NAME", "An unknown sequence")
@options.digits
@options.claim_timeout
@options.json
@options.latex
@options.path("--save", "FILE", "Write the evidence here.")
def prove(**given: object) -> None:
    """Prove or refute one statement."""
    _run("prove", "prove", given)


@app.command()
@argument("path", "FILE.tex", "A manuscript, as it is.", kind=Path)
@repeated("--assume", "assumptions", "A", "It holds throughout")
@repeated("--function", "functions", "NAME", "It is a function")
@options.timeout("Seconds for one step.")
@options.jobs
@flag("--all", "everything", text="Show each step as it was read, and what it used.")
@options.json
def lint(**given: object) -> None:
    """Find the slips in a LaTeX manuscript."""
    _run("lint", "lint", given)


@app.command()
@argument("paths", "PATH...", "Evidence files, or folders of them.", many=True, kind=Path)
@flag("--statements", "-v", text="Print what each claim states.")
@options.timeout("Seconds for one file.", 60)
@options.jobs
@options.json
def check(**given: object) -> None:
    """Re-check saved evidence, with no search."""
    _run("check", "check", given)


@app.command("list")
@options.json
def list_papers(**given: object) -> None:
    """List the bundled papers."""
    _run("catalogue", "list_papers", given)


@app.command()
@argument("name", "NAME", "The paper's id.")
@click.option("--from", "example", metavar="ID", help="Start from this example, such as naor.")
def new(**given: object) -> None:
    """Write NAME.py, a short working paper to start from."""
    _run("catalogue", "new", given)


def main(arguments: Sequence[str] | None = None) -> None:
    prepare_streams()
    gc.set_threshold(100_000, 20, 100)  # terms live long, so frequent collections free nothing
    atexit.register(gc.freeze)  # nor is one of use on the way out
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would only spin
    given = sys.argv[1:] if arguments is None else arguments
    # As a declared option, -h would be found inside a statement such as "-rho < 0".
    app(["--help" if word == "-h" else word for word in given] or ["--help"], prog_name="derive")
