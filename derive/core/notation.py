"""Terms as S-expressions, the form they take in evidence files.

`(> (/ x (+ 1 x)) 0)` is `x/(1 + x) > 0`. A subterm that recurs is labelled `#1=(...)` and
repeated as `#1`. A limit is `limit`, `limit+` or `limit-`. `(name:W:1:x t v)` is the definition
W, whose body t has its one positional parameter x set to v. Any other name that an operator
holds follows it after a colon. A symbol spelt like a constant (`oo`, `true`, `false`) cannot
arise, because constants are written in brackets.
"""

import re
from collections import Counter
from fractions import Fraction
from functools import lru_cache
from string import ascii_lowercase

from flint import fmpz

from derive.core import limits
from derive.core.errors import InputError, brief
from derive.core.operators import OPERATORS, Holds
from derive.core.term import Label, Term, number, substitute, symbol

_SIDES = {0: "", 1: "+", -1: "-"}
_TOKEN = re.compile(r"#\d+=|[()]|[^\s()]+")
_LABEL = re.compile(r"(\w*):([0-9]{1,3})((?::\w+)*)")
_NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


@lru_cache(maxsize=4096)
def write(term: Term) -> str:
    uses = Counter(arg for t in term.walk() for arg in t.args)
    labels: dict[Term, int] = {}

    def visit(t: Term) -> str:
        if t.op == "num":
            return write_number(t.value)
        if t.op == "sym":
            return str(t.value)
        if t in labels:
            return f"#{labels[t]}"
        label = ""
        if uses[t] > 1 and t.depth > 2:
            labels[t] = len(labels) + 1
            label = f"#{labels[t]}="
        return f"{label}({' '.join([_head(t), *map(visit, t.args)])})"

    return visit(term)


def write_number(value: Fraction) -> str:
    # FLINT prints and reads integers of any length; Python's own conversion has a cap.
    top, bottom = fmpz(value.numerator), fmpz(value.denominator)
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def read_number(text: str) -> Fraction | None:
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    if len(text) > limits.TEXT_LENGTH:
        raise InputError(f"a number has more than {limits.TEXT_LENGTH} digits")
    return Fraction(int(fmpz(match[1])), int(fmpz(match[2] or "1")))


def _head(term: Term) -> str:
    if term.operator.since is None:
        raise InputError(f"`{term.op}` cannot be written as evidence")
    match term.operator.holds:
        case Holds.NOTHING | Holds.MARK:  # the checker marks a derivative afresh
            return term.op
        case Holds.SIDE:
            return term.op + _SIDES[term.value]
        case Holds.NAME:
            return f"{term.op}:{term.value}"
        case Holds.LABEL:
            label = term.value
            return ":".join((term.op, label.name, str(label.positional), *label.parameters))
    raise InputError(f"the value of `{term.op}` has no notation")


def meaning(term: Term) -> Term:
    """What a term abbreviates, if its operator has a `means`."""
    values = dict(zip(ascii_lowercase, term.args, strict=False))
    return substitute(read(term.operator.means), values)


def read(text: object) -> Term:
    if not isinstance(text, str):
        raise InputError(f"expected a term, found {brief(text)}")
    return _read(text)


@lru_cache(maxsize=4096)
def _read(text: str) -> Term:
    labels: dict[str, Term] = {}
    frames: list[tuple[str, str, list[Term]]] = [("", "", [])]
    tokens = iter(_TOKEN.findall(text))
    label = ""
    for token in tokens:
        if token == "(":
            frames.append((label, next(tokens, ""), []))
            label = ""
            if len(frames) > limits.TERM_DEPTH:
                raise InputError(f"a term is nested more than {limits.TERM_DEPTH} levels deep")
        elif token == ")" and len(frames) > 1:
            name, head, args = frames.pop()
            labels[name] = _build(head, tuple(args))
            frames[-1][2].append(labels[name])
        elif token.startswith("#") and token.endswith("="):
            label = token[:-1]
        elif token in labels:
            frames[-1][2].append(labels[token])
        elif (value := read_number(token)) is not None:
            frames[-1][2].append(labels.setdefault(token, number(value)))
        elif token.isidentifier():
            frames[-1][2].append(labels.setdefault(token, symbol(token)))
        else:
            raise InputError(f"unexpected {token[:40]!r} in a term")
    if len(frames) != 1 or len(frames[0][2]) != 1:
        raise InputError(f"not one whole term: {text[:40]!r}")
    return frames[0][2][0]


@lru_cache(maxsize=1 << 14)
def _build(head: str, args: tuple[Term, ...]) -> Term:
    op, _, held = head.partition(":")
    sided = OPERATORS.get(op[:-1]) if op.endswith(("+", "-")) else None
    row = sided or OPERATORS.get(op)
    if row and row.since and row.name not in ("num", "sym"):
        if row.holds is Holds.SIDE and ":" not in head:
            return Term(row.name, args, {"+": 1, "-": -1}[op[-1]] if sided else 0)
        if row.holds is Holds.NAME and not sided:
            return Term(op, args, held)
        if row.holds is Holds.LABEL and not sided and (match := _LABEL.fullmatch(held)):
            label = Label(match[1], tuple(match[3].split(":")[1:]), int(match[2]))
            return Term(op, args, label)
        if head == row.name:
            return Term(op, args)
    raise InputError(f"unknown operation {head[:40]!r} on {len(args)} arguments")
