"""Declared functions and sequences, their derivatives, and quantifiers."""

import re
from collections.abc import Iterable, Mapping

from derive.core import limits
from derive.core.errors import InputError
from derive.core.functions import And, Implies, partial
from derive.core.term import TRUE, Term, symbol
from derive.core.unknowns import (
    INTEGER,
    LIKE,
    REAL,
    function,
    quantified,
    sequence,
    shaped,
)
from derive.syntax.pieces import Assembler, Piece
from derive.syntax.source import Token, quoted
from derive.syntax.vocabulary import FUNCTIONS, OPERATORS

_RANGES = {"Z": INTEGER, "R": REAL}


def declared(functions: Iterable[str] = (), sequences: Iterable[str] = ()) -> dict[str, Term]:
    """A scope in which these canonical names are unknown functions and sequences."""
    scope = {name: function(name) for name in functions}
    for name in sequences:
        if scope.setdefault(name, sequence(name)).op != "entry":
            raise InputError(f"`{name}` is declared as a function and as a sequence")
    for name in scope:
        if name in FUNCTIONS or name in OPERATORS:
            raise InputError(f"`{name}` is built in, so an unknown function cannot have that name")
    return scope


def is_unknown(term: Term | None) -> bool:
    return term is not None and term.op in ("call", "entry")


def head_of(name: str, scope: Mapping[str, Term]) -> tuple[Term, list[int], bool] | None:
    """The declared function that a name is, or is a derivative of; the places of that derivative;
    and whether it is written for a function of one argument, as `f'` and `f^{(3)}` are.
    """
    if name in scope:
        return (scope[name], [], False) if is_unknown(scope[name]) else None
    for base, term in scope.items() if "_" in name else ():
        if term.op == "call" and name.startswith(base + "_"):
            rest = name[len(base) :]
            if re.fullmatch("(_prime)+|__[1-9][0-9]?", rest):
                return term, [0] * (rest.count("prime") or int(rest[2:])), True
            if places := _places(rest[1:], [str(x.value) for x in term.args]):
                return term, places, False
    return None


def _places(subscript: str, formals: list[str]) -> list[int]:
    """`12` in `W_12`, or `x_mu` where the function was declared with those symbols."""
    if re.fullmatch("[1-9]+(_[1-9]+)*", subscript):
        return [int(digit) - 1 for digit in subscript if digit != "_"]
    name = "|".join(sorted(formals, key=len, reverse=True))
    if formals and re.fullmatch(f"(?:_?(?:{name}))+", subscript):
        return [formals.index(found) for found in re.findall(name, subscript)]
    return []


class Unknowns(Assembler):
    def applied(self, head: Token, group: Piece) -> Term | None:
        """A declared function at the arguments in a bracket."""
        found = head_of(head.value, self.source.scope)
        if found is None or any(map(self.setting, group.parts)):
            return None
        term, name, args = found[0], found[0].value, map(self.expression, group.parts)
        square = group.token.value == "[" and not self.source.latex
        if term.op == "entry" and group.token.value != "[":
            self.fail(f"{quoted(name)} is a sequence: write {name}[n]", head)
        if square and not term.args and not found[1]:
            term = sequence(name)
        call = self.measured(head, lambda: term(*args))
        return self._derived(head, call, *found[1:])

    def unapplied(self, token: Token) -> Piece | None:
        """A function's name with no bracket stands for its value at its own symbols, if any."""
        scope = self.source.scope
        found = head_of(token.value, scope)
        if found and (found[0].args or not found[1]):
            term = self._derived(token, *found)
            return Piece(term, token, "call" if term.args else "function")
        if found and found[2]:
            self.fail(f"this needs its argument, as in {found[0]}'(x)", token)
        base, _, index = token.value.rpartition("_")
        if token.value not in scope and base in scope and scope[base].op == "entry":
            self.fail(f"{quoted(base)} is a sequence: write {base}[{index}]", token)
        return None

    def _derived(self, head: Token, call: Term, places: list[int], single: bool) -> Term:
        if len(places) > limits.DERIVATIVE_ORDER:
            self.fail(f"a derivative's order is at most {limits.DERIVATIVE_ORDER}", head)
        if places and single and len(call.args) > 1:
            self.fail(f"write {call.value}_1 for the derivative in the first argument", head)
        if places and not single and len(call.args) == 1 and head.value[-1].isdigit():
            advice = f"declare it too, or write {call.value}' for a derivative"
            self.fail(f"{quoted(head.value)} is not a known function: {advice}", head)
        if places and max(places) >= len(call.args):
            self.fail(f"{quoted(call.value)} has only {len(call.args)} arguments", head)
        for place in places:
            call = partial(call, place)
        return call

    def shape(self, head: Token, args: tuple[Piece, ...]) -> Term:
        f, *ends = args
        if not is_unknown(f.term):
            self.fail(f"{quoted(head.value)} takes the name of a declared function", f)
        interval = [self.expression(end, infinite=True) for end in ends]
        return self.measured(head, lambda: shaped(head.value, f.term, *interval))

    def for_all(self, head: Token, ranges: Iterable[Piece], body: Piece) -> Term:
        """A range is a name, `n in Z`, or a condition such as `t > 0`. As in `x, y > 0`, it
        serves the bare names before it too.
        """
        variables: dict[str, str] = {}
        conditions: list[Term] = []
        waiting: list[str] = []
        for piece in ranges:
            x = self._ranging(piece)
            if x in variables:
                self.fail(f"{quoted(x)} is quantified twice", piece)
            variables[x] = LIKE + x
            waiting.append(x)
            if piece.shape == "member":
                variables |= dict.fromkeys(waiting, _RANGES[piece.parts[1].token.value])
            elif piece.shape == "chain":
                if not piece.term.free.isdisjoint(waiting[:-1]):
                    waiting = [x]
                conditions += [piece.term.subs({symbol(x): symbol(own)}) for own in waiting]
            waiting = waiting if piece.shape == "name" else []
        formula, condition = self.formula(body), And(*conditions)
        formula = formula if condition is TRUE else Implies(condition, formula)
        return self.measured(head, lambda: quantified(list(variables.items()), formula))

    def _ranging(self, piece: Piece) -> str:
        """The variable that a range is about."""
        if piece.shape == "member":
            return str(self.variable(piece.parts[0]).value)
        if piece.shape != "chain":
            return str(self.variable(piece).value)
        if len(piece.parts) > 3:
            self.fail("name each variable first, and put its conditions before `->`", piece)
        x = self.variable(piece.parts[len(piece.parts) - 2]).value
        for other in piece.parts:
            if other.shape == "name" and other.term.op == "sym" and other.term.value != x:
                self.source.note(f"{quoted(str(piece.term))} quantifies only {quoted(x)}")
        return str(x)
