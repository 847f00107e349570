"""The commands and their options."""

import gc
import math
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer
from typer import Argument, Option
from typer.core import TyperArgument, TyperCommand

from derive.cli.status import Status, guarded
from derive.cli.terminal import prepare_streams
from derive.core import limits
from derive.papers import BUNDLED

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    epilog="Exit status: 0 success; 1 an unexpected verdict, a refuted statement or rejected "
    "evidence; 2 bad input; 3 `prove` could not decide.",
)


class _Command(TyperCommand):
    """Help that calls arguments by their names alone, without their Python types."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = (p for p in self.get_params(ctx) if not isinstance(p, TyperArgument))
        records = [record for p in options if (record := p.get_help_record(ctx))]
        for title, rows in (("Arguments", self._arguments()), ("Options", records)):
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def _arguments(self) -> list[tuple[str, str]]:
        return [
            (p.metavar or "", p.help or "") for p in self.params if isinstance(p, TyperArgument)
        ]


def _seconds(value: float | None) -> float | None:
    if value is not None and not (math.isfinite(value) and 0 < value <= 1_000_000):
        raise typer.BadParameter(f"{value:g} is not a positive number of seconds, up to 1000000")
    return value


def _count(flag: str, metavar: str, most: int, text: str) -> object:
    def checked(value: int | None) -> int | None:
        if value is not None and not 1 <= value <= most:
            raise typer.BadParameter(f"{value} is not from 1 to {most}")
        return value

    return Option(flag, metavar=metavar, callback=checked, help=text)


_PAPER = f"One of {', '.join(BUNDLED)}, or a .py file."
Paper = Annotated[str, Argument(metavar="PAPER", help=_PAPER)]
Papers = Annotated[
    list[str] | None, Argument(metavar="[PAPER]...", help=f"{_PAPER} None means all five.")
]
Digits = Annotated[int, _count("--digits", "D", limits.DIGITS, "Digits of the mpmath cross-check.")]
Timeout = Annotated[
    float | None,
    Option("--timeout", metavar="S", callback=_seconds, help="Seconds for one claim, in all."),
]
Jobs = Annotated[int | None, _count("--jobs", "N", 256, "Workers; one a core by default.")]
NoCache = Annotated[
    bool, Option("--no-cache", help="Search afresh, and keep nothing for the next run.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Latex = Annotated[bool, Option("--latex", help="Print LaTeX.")]
Everything = Annotated[bool, Option("--all", help="List lemmas and derivation steps too.")]


def _run(module: str, command: str, *args: object, **options: object) -> NoReturn:
    def call() -> Status:
        return getattr(import_module(f"derive.cli.commands.{module}"), command)(*args, **options)

    raise typer.Exit(guarded(call))


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"derive {version('queue-derive')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """A machine referee for papers in queueing economics.

    Start with `derive prove "x + 1/x >= 2" --assume "x > 0"`, or with `derive new NAME` for a
    paper of your own.
    """


@app.command(cls=_Command)
def report(
    papers: Papers = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where proofs/ and reports/ go.")] = Path(),
    pdf: Annotated[bool, Option("--pdf", help="Also compile with latexmk.")] = False,
    fragment: Annotated[
        bool, Option("--fragment", help=r"Write a piece to \input into a manuscript.")
    ] = False,
    template: Annotated[
        Path | None, Option(metavar="DIR", help="Templates that override ours.")
    ] = None,
    digits: Digits = 50,
    timeout: Timeout = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Verify papers and write their evidence and appendices."""
    options = {"digits": digits, "timeout": timeout, "jobs": jobs, "cache": not no_cache}
    _run("report", "report", papers or [], out, pdf, fragment, template, **options)


@app.command(cls=_Command)
def verify(
    papers: Papers = None,
    claim: Annotated[
        list[str] | None, Option(metavar="ID", help="Only this claim; may be repeated.")
    ] = None,
    digits: Digits = 50,
    timeout: Timeout = None,
    jobs: Jobs = None,
    everything: Everything = False,
    json: Json = False,
    no_cache: NoCache = False,
) -> None:
    """Give each claim of a paper its verdict."""
    options = {"digits": digits, "timeout": timeout, "jobs": jobs, "cache": not no_cache}
    _run("papers", "verify", papers or [], claim or [], everything, json, **options)


@app.command(cls=_Command)
def show(
    paper: Paper,
    id: Annotated[
        str | None, Argument(metavar="[ID]", help="A claim or a derived quantity.")
    ] = None,
    latex: Latex = False,
    timeout: Timeout = None,
    no_cache: NoCache = False,
) -> None:
    """Print a derivation or a proof, step by step."""
    _run("papers", "show", paper, id, latex, timeout, not no_cache)


@app.command(cls=_Command)
def solve(
    paper: Paper,
    values: Annotated[
        list[str] | None,
        Argument(metavar="NAME=VALUE...", help="mu=2.8, mu=3/2, or mu=1..28:55 for 55 points."),
    ] = None,
    digits: Annotated[
        int | None,
        _count("--digits", "D", limits.DIGITS, "Correct digits: 30, or 6 in a sweep's table."),
    ] = None,
    timeout: Annotated[
        float, Option(metavar="S", callback=_seconds, help="Seconds for one point.")
    ] = 120,
    json: Json = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
) -> None:
    """Compute a model's optimum or equilibrium at given values."""
    _run("solve", "solve", paper, values or [], digits, timeout, json, csv)


# Unknown options pass through, so that a statement may begin with a minus sign.
@app.command(cls=_Command, context_settings={"ignore_unknown_options": True})
def prove(
    statement: Annotated[
        list[str], Argument(metavar="STATEMENT", help="Plain text, Unicode or LaTeX, in quotes.")
    ],
    assume: Annotated[
        list[str] | None, Option(metavar="A", help="An assumption; may be repeated.")
    ] = None,
    integer: Annotated[
        list[str] | None, Option(metavar="NAME", help="An integer symbol; may be repeated.")
    ] = None,
    function: Annotated[
        list[str] | None, Option(metavar="NAME", help="An unknown function; may be repeated.")
    ] = None,
    sequence: Annotated[
        list[str] | None, Option(metavar="NAME", help="An unknown sequence; may be repeated.")
    ] = None,
    digits: Digits = 50,
    timeout: Timeout = None,
    json: Json = False,
    latex: Latex = False,
    save: Annotated[Path | None, Option(metavar="FILE", help="Write the evidence here.")] = None,
) -> None:
    """Prove or refute one statement."""
    options = {"digits": digits, "timeout": timeout, "json": json, "latex": latex, "save": save}
    unknowns = {"functions": function or [], "sequences": sequence or []}
    _run("prove", "prove", statement, assume or [], integer or [], **unknowns, **options)


@app.command(cls=_Command)
def lint(
    path: Annotated[Path, Argument(metavar="FILE.tex", help="A manuscript, as it is.")],
    assume: Annotated[
        list[str] | None, Option(metavar="A", help="It holds throughout; may be repeated.")
    ] = None,
    function: Annotated[
        list[str] | None, Option(metavar="NAME", help="It is a function; may be repeated.")
    ] = None,
    timeout: Annotated[
        float | None, Option(metavar="S", callback=_seconds, help="Seconds for one step.")
    ] = None,
    jobs: Jobs = None,
    everything: Annotated[
        bool, Option("--all", help="Show each step as it was read, and what it used.")
    ] = False,
    json: Json = False,
) -> None:
    """Find the slips in a LaTeX manuscript."""
    options = {"timeout": timeout, "jobs": jobs, "everything": everything, "json": json}
    _run("lint", "lint", path, assume or [], function or [], **options)


@app.command(cls=_Command)
def check(
    paths: Annotated[
        list[Path], Argument(metavar="PATH...", help="Evidence files, or folders of them.")
    ],
    statements: Annotated[
        bool, Option("--statements", "-v", help="Print what each claim states.")
    ] = False,
    timeout: Annotated[
        float, Option(metavar="S", callback=_seconds, help="Seconds for one file.")
    ] = 60,
    jobs: Jobs = None,
    json: Json = False,
) -> None:
    """Re-check saved evidence, with no search."""
    _run("check", "check", paths, statements, timeout, jobs, json)


@app.command("list", cls=_Command)
def list_papers(json: Json = False) -> None:
    """List the bundled papers."""
    _run("catalogue", "list_papers", json)


@app.command(cls=_Command)
def new(
    name: Annotated[str, Argument(metavar="NAME", help="The paper's id.")],
    example: Annotated[
        str | None, Option("--from", metavar="ID", help="Start from this example, such as naor.")
    ] = None,
) -> None:
    """Write NAME.py, a short working paper to start from."""
    _run("catalogue", "new", name, example)


def main(arguments: Sequence[str] | None = None) -> None:
    prepare_streams()
    gc.set_threshold(100_000, 20, 100)  # terms live long, so frequent collections free nothing
    given = sys.argv[1:] if arguments is None else arguments
    # As a declared option, -h would be found inside a statement such as "-rho < 0".
    app(["--help" if word == "-h" else word for word in given] or ["--help"], prog_name="derive")
