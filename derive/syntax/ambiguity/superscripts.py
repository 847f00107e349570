"""Label or power: what a superscript on a name means."""

import re

from derive.syntax.ambiguity.products import check_braces
from derive.syntax.pieces import Assembler, Piece
from derive.syntax.source import Source, quoted

_LABELS = re.compile("[cdfhlosuw]|(?![KN])[A-Z]")  # letters that are seldom exponents


def is_label(source: Source, name: str, letter: str) -> bool:
    """Whether `name^letter` is one symbol. It is, only if it has been declared."""
    if f"{name}__{letter}" not in source.scope:
        return False
    if letter in source.scope:
        source.fail(f"this may be a name or a power: write {name}__{letter} or ({name})^{letter}")
    return True


def check_power(work: Assembler, base: Piece, exponent: Piece) -> None:
    source = work.source
    check_braces(work, base)
    if exponent.shape == "power" and exponent.parts[0].shape == "block":
        work.fail("a power of a power needs brackets", exponent.parts[1])
    if base.shape == "call" and base.token.text in (r"\log", r"\ln", r"\exp", "√"):
        work.fail("this power may be inside or outside the function: add brackets", exponent)
    if base.shape == "call" and base.token.text in (r"\sin", r"\cos", r"\tan"):
        source.note(f"the power is taken of all of {quoted(str(base.term))}, not of its argument")
    if base.shape != "name":
        return
    name, inner = base.token.value, exponent.parts[0] if exponent.shape == "block" else exponent
    if name == "e" and name not in source.scope and (source.braced or exponent.term.free):
        work.fail(r"write exp(x) or \mathrm{e}^{x} for the exponential, (e)^x for a symbol e", base)
    if source.braced:
        _refuse_labels(work, name, exponent, inner)
    if other := _other_reading(work, name, inner):
        source.note(f"{quoted(f'{name}^{inner.term}')} is read as a power, not as {other}")


def _refuse_labels(work: Assembler, name: str, exponent: Piece, inner: Piece) -> None:
    source = work.source
    if inner.shape == "group" and (inner is not exponent or inner.inside.shape == "number"):
        work.fail(
            "this may be a label or a power: write ^{(1)} for a label, ^{1} for a power", inner
        )
    letters = re.compile(r"\{[A-Za-z]{2,}\}").match(source.text, exponent.token.start)
    if letters and inner.shape == "product" and not set(letters[0][1:-1]) <= set(source.scope):
        work.fail(r"write ^{\mathrm{ab}} for a label, or ^{a b} for a power", inner)
    if inner.shape == "number" and inner.term.value == 1 and "_" in name:
        work.fail("this 1 may be a label: write ^{(1)} for a label, or leave the power out", inner)


def _other_reading(work: Assembler, name: str, inner: Piece) -> str:
    """What else this power commonly is, if anything."""
    raised = inner.token.value
    if inner.shape == "number" and work.source.typeset and inner.term.value in (0, 1):
        return f"a label, which is written `^{{({inner.term})}}`"
    if inner.shape != "name":
        return ""
    unused = raised not in work.usage.unraised
    if raised == "T" and (unused or name[0].isupper() or "bf" in name.split("_")):
        return "a transpose or a label"
    if raised == "e" or (unused and _LABELS.fullmatch(raised)):
        return f"a label, which is written `^{{({raised})}}`"
    if re.fullmatch("C_[nNm]", name) and raised in ("k", "r", "i", "j", "m"):
        return "a binomial coefficient"
    return ""
