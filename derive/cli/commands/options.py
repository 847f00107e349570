"""The kinds of argument and option that the commands share."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import click

from derive.core import limits
from derive.papers import BUNDLED

Decorator: TypeAlias = Callable[[Callable[..., None]], Callable[..., None]]
PAPER = f"One of {', '.join(BUNDLED)}, or a .py file."


class _Argument(click.Argument):
    def __init__(self, names: Sequence[str], described: str, **settings: Any) -> None:
        super().__init__(names, **settings)
        self.described = described


class Command(click.Command):
    """Its help describes the arguments too."""

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if rows := self._arguments():
            with formatter.section("Arguments"):
                formatter.write_dl(rows)
        super().format_options(ctx, formatter)

    def _arguments(self) -> list[tuple[str, str]]:
        return [(p.metavar or "", p.described) for p in self.params if isinstance(p, _Argument)]


def argument(
    name: str, shown: str, text: str, many: bool = False, required: bool = True, kind: type = str
) -> Decorator:
    settings = {"metavar": shown, "nargs": -1 if many else 1, "required": required, "type": kind}
    return click.argument(name, cls=_Argument, described=text, **settings)


def flag(*names: str, text: str) -> Decorator:
    return click.option(*names, is_flag=True, help=text)


def repeated(option: str, name: str, shown: str, text: str) -> Decorator:
    text += "; may be repeated."
    return click.option(option, name, metavar=shown, multiple=True, help=text)


def path(option: str, shown: str, text: str, default: Path | None = None) -> Decorator:
    return click.option(
        option, metavar=shown, type=Path, default=default, show_default=True, help=text
    )


def count(option: str, shown: str, most: int, text: str, default: int | None = None) -> Decorator:
    def checked(ctx: click.Context, option: click.Parameter, value: int | None) -> int | None:
        if value is not None and not 1 <= value <= most:
            raise click.BadParameter(f"{value} is not from 1 to {most}")
        return value

    return _checked(option, shown, int, checked, text, default)


def timeout(text: str, default: int | None = None) -> Decorator:
    def checked(ctx: click.Context, option: click.Parameter, value: float | None) -> float | None:
        if value is not None and not (math.isfinite(value) and 0 < value <= 1_000_000):
            raise click.BadParameter(
                f"{value:g} is not a positive number of seconds, up to 1000000"
            )
        return value

    return _checked("--timeout", "S", float, checked, text, default)


def _checked(
    option: str, shown: str, kind: type, check: Callable[..., object], text: str, default: object
) -> Decorator:
    return click.option(
        option,
        metavar=shown,
        type=kind,
        callback=check,
        default=default,
        show_default=True,
        help=text,
    )


paper = argument("name", "PAPER", PAPER)
papers = argument("names", "[PAPER]...", f"{PAPER} None means all five.", True, required=False)
digits = count("--digits", "D", limits.DIGITS, "Digits of the mpmath cross-check.", 50)
claim_timeout = timeout("Seconds for one claim, in all.")
jobs = count("--jobs", "N", 256, "Workers; one a core by default.")
no_cache = flag("--no-cache", text="Search afresh, and keep nothing for the next run.")
json = flag("--json", "as_json", text="Print JSON.")
latex = flag("--latex", text="Print LaTeX.")
