"""The variable of a sum, a limit or a derivative: how far it reaches, and what varies with it."""

import re

from derive.core.names import ACCENTS, GREEK
from derive.core.term import Term
from derive.core.unknowns import prefix
from derive.syntax.pieces import Assembler, Piece
from derive.syntax.source import quoted


def has_index(name: str, index: str) -> bool:
    """Whether `index` is among the scripts of a name, as `i` is in `x_i`, `x_2i` and `x_ijk`."""
    return any(
        part == index or (len(index) == 1 and index in part and _is_indices(part))
        for part in name.split("_")[1:]
    )


def _is_indices(part: str) -> bool:
    word = part in GREEK or part in ACCENTS or part == "min"
    return not word and bool(re.fullmatch("..|[0-9]*[i-nt]{1,4}[0-9]*", part))


def check_index(work: Assembler, body: Term, index: Piece, *, bound: bool) -> None:
    """`lambda_i` is one symbol, so it would not vary with `i`.

    Under a sum or a limit, where the variable is `bound`, nobody means that of a name that has
    not been declared. A derivative in `p` of `lambda_p` may well be meant to be 0.
    """
    i = index.term.value
    for name in sorted(name for name in body.free if has_index(name, i)):
        fact = f"{quoted(name)} is one symbol and does not vary with {quoted(i)}"
        if bound and name not in work.source.scope:
            work.fail(f"{fact}: write its formula in {quoted(i)}, or rename the index", index)
        work.source.note(fact)


def check_dependence(work: Assembler, body: Term, x: Piece) -> None:
    """The derivative in `t` of `x^2` is 0, though its author thinks of `x` as a function of `t`."""
    name, undeclared = x.term.value, body.free.difference(work.source.scope)
    if undeclared and name not in body.free and not any(has_index(n, name) for n in body.free):
        work.source.note(f"{quoted(str(body))} is read as constant in {quoted(name)}")


def check_reach(work: Assembler, summands: list[Piece]) -> None:
    r"""In `\sum_{i=0}^n a + i` the last `i` would be a new symbol, which nobody means."""
    later: dict[str, Piece] = {}
    for piece in reversed(summands):
        last = piece
        while last.shape in ("signed", "product", "series", "limit", "derivative"):
            if last.shape in ("series", "limit"):
                _check_outside(work, last, later)
            last = last.parts[-1]
        later.update(dict.fromkeys(piece.term.free, piece))


def _check_outside(work: Assembler, binder: Piece, later: dict[str, Piece]) -> None:
    variable = binder.term.args[1].value
    for name, piece in later.items():
        if name == variable or (name not in work.source.scope and has_index(name, variable)):
            work.fail(
                f"this {quoted(name)} is outside {quoted(binder.token.text)}: "
                "put brackets around what it applies to",
                piece,
            )


def check_factors_reach(work: Assembler, binder: Term, body: Piece) -> None:
    r"""A factor under `\prod` is taken once for each index, so it matters where that ends."""
    while body.shape == "signed":
        body = body.parts[0]
    if body.shape != "product":
        return
    _, index, *ends = binder.args
    counted = frozenset().union(*(end.free for end in ends))
    varying = [k for k, piece in enumerate(body.parts) if index.value in piece.term.free]
    for piece in body.parts[max(varying, default=0) + 1 :]:
        if piece.shape == "series" or not counted.isdisjoint(piece.term.free):
            work.fail(r"it is unclear whether `\prod` reaches this: add brackets", piece)
        work.source.note(f"{quoted(str(piece.term))} is read as a part of every factor")


def check_quantifier_reach(work: Assembler, whole: Term, count: int, body: Piece) -> None:
    r"""In `\forall t: f(t) > a \iff a < 0` the quantifier may be meant to end at the arrow."""
    variables = {name for name, _ in prefix(whole)[0][:count]}
    if body.shape in ("->", "<->"):
        before, after = (not variables.isdisjoint(side.free) for side in body.term.args)
        if before and not after:
            work.fail("the quantifier may end at the arrow, or go on: add brackets", body)


def check_derivative_reach(work: Assembler, body: Piece) -> None:
    """A derivative takes the whole product after it, unless that seems to end sooner."""
    if body.shape != "product":
        return
    first, *rest = body.parts
    for piece in rest:
        if first.shape == "group" or piece.token.type in ("DERIVATIVE", "DERIVATIVE_OF"):
            work.fail("it is unclear how far the derivative reaches: add brackets", piece)
    if first.shape in ("fraction", "call", "fenced"):
        work.source.note(f"the derivative is taken of all of {quoted(str(body.term))}")
