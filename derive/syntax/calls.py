"""Calls of built-in functions and of definitions."""

from functools import partial

from derive.core import limits
from derive.core.functions import ENDLESS_PRODUCT, acos, constant, cos, diff, pi, sin
from derive.core.term import INFINITY, Term, substitute
from derive.core.unknowns import SHAPES
from derive.syntax.ambiguity.variables import check_dependence, check_index
from derive.syntax.pieces import Piece
from derive.syntax.source import Token, quoted
from derive.syntax.unknowns import Unknowns
from derive.syntax.vocabulary import FUNCTIONS, SYNONYMS, YIELDING

_USAGE = {
    "min": "min(a, b, ...)",
    "max": "max(a, b, ...)",
    "diff": "diff(f, x) or diff(f, x, 2)",
    "sum": "sum(f, (i, a, b))",
    "product": "product(f, (i, a, b))",
    "integral": "integral(f, (x, a, b))",
    "binomial": "binomial(n, k)",
    "limit": "limit(f, x, a)",
    "root": "root(P, y, a, b)",
    "first": "first(condition, n, a)",
    "if": "if(condition, a, b)",
    "guard": "guard(condition, a)",
    "forall": "forall(t, formula)",
    "at": "at(f, x=a)",
}


class Calls(Unknowns):
    def called(self, head: Token, args: tuple[Piece, ...]) -> Term:
        name = SYNONYMS.get(head.value, head.value)
        term = self.source.scope.get(head.value) if head.text[:1] != "√" else None
        if head.text[:1] == "\\" and head.text[1:] in YIELDING:
            term = None
        if term is not None and (
            name not in FUNCTIONS or (term.op == "name" and term.value.positional)
        ):
            return self.definition(head, term, args)
        name = YIELDING.get(name, name)
        match name, args:
            case "sqrt" | "exp" | "log" | "abs" | "floor" | "ceil" | "defined", [x]:
                return self.make(head, name, self.expression(x))
            case "sin" | "cos" | "atan" | "acos" | "factorial", [x]:
                return self.make(head, name, self.expression(x))
            case "tan", [x]:
                return self.make(head, "/", sin(self.expression(x)), cos(x.term))
            case "asin", [x]:
                return self.make(head, "+", pi() / 2, -acos(self.expression(x)))
            case ("binomial", [_, _]) | ("min" | "max", [_, _, *_]):
                return self.make(head, name, *map(self.expression, args))
            case "diff", [f, x]:
                return self.derived(head, self.expression(f), [x])
            case "diff", [f, x, order]:
                return self.derived(head, self.expression(f), [x] * self.order(order))
            case "sum" | "product", [f, Piece(shape="list", parts=[i, low, high])]:
                return self.summed(head, name, f, i, low, high)
            case "integral", [f, Piece(shape="list", parts=[x, low, high])]:
                return self.integrated(head, self.expression(f), x, low, high)
            case "limit", [f, x, Piece(shape="sided", parts=[point, side])]:
                return self.limited(head, f, x, point, 1 if side.token.value == "+" else -1)
            case "limit", [f, x, point]:
                return self.limited(head, f, x, point, 0)
            case "first", [condition, n, low]:
                return self.make(
                    head, name, self.formula(condition), self.variable(n), self.expression(low)
                )
            case "root", [p, y, low, high]:
                bounds = (self.expression(low), self.expression(high))
                return self.make(head, name, self.expression(p), self.variable(y), *bounds)
            case ("if", [condition, _, _]) | ("guard", [condition, _]):
                return self.make(
                    head, name, self.formula(condition), *map(self.expression, args[1:])
                )
            case "forall", [*ranges, formula] if ranges:
                return self.for_all(head, ranges, formula)
            case word, _ if word in SHAPES:
                return self.shape(head, args)
            case "at", [f, _, *_]:
                return self.evaluated_at(f, args[1:])
        return self.fail(f"write {_USAGE.get(name, f'{name}(x), with one argument')}", head)

    def order(self, piece: Piece) -> int:
        value = constant(self.expression(piece))
        if value is None or value.denominator != 1 or not 1 <= value <= limits.DERIVATIVE_ORDER:
            self.fail(
                f"a derivative's order is a whole number, 1 to {limits.DERIVATIVE_ORDER}", piece
            )
        return int(value)

    def derived(self, head: Token, term: Term, variables: list[Piece]) -> Term:
        body = term
        for x in variables:
            term = self.measured(head, partial(diff, term, self.variable(x)))
            check_index(self, body, x, bound=False)
            check_dependence(self, body, x)
        return term

    def summed(self, head: Token, op: str, f: Piece, index: Piece, low: Piece, high: Piece) -> Term:
        body, i = self.expression(f), self.variable(index)
        check_index(self, body, index, bound=True)
        top = self.endpoint(high) if high.term is not -INFINITY else self.expression(high)
        if op == "product" and top is INFINITY:
            self.fail(ENDLESS_PRODUCT, high)
        return self.make(head, op, body, i, self.expression(low), top)

    def integrated(self, head: Token, body: Term, x: Piece, low: Piece, high: Piece) -> Term:
        variable = self.variable(x)
        check_index(self, body, x, bound=True)
        check_dependence(self, body, x)
        return self.make(head, "integral", body, variable, self.endpoint(low), self.endpoint(high))

    def limited(self, head: Token, f: Piece, x: Piece, point: Piece, side: int) -> Term:
        if side and point.is_infinite:
            self.fail("a limit at infinity has no side", point)
        args = (self.expression(f), self.variable(x), self.endpoint(point))
        check_index(self, f.term, x, bound=True)
        check_dependence(self, f.term, x)
        return self.make(head, "limit", *args, value=side)

    def endpoint(self, piece: Piece) -> Term:
        for name in sorted(piece.term.free.difference(self.source.scope)):
            if name.lower() in ("inf", "infty", "infinity"):
                self.fail(f"`{name}` would be a plain symbol: write oo for infinity", piece)
        return self.expression(piece, infinite=True)

    def settings(
        self, args: tuple[Piece, ...], allowed: frozenset[str], owner: str
    ) -> dict[str, Term]:
        values: dict[str, Term] = {}
        for piece in args:
            name, value = self.setting(piece) or self.fail("expected `symbol = value`", piece)
            key = name.token.value
            if key in values:
                self.fail(f"{quoted(key)} is set twice", name)
            if key not in allowed:
                self.fail(f"{owner} has no symbol {quoted(key)} to set", name)
            values[key] = value.term
        return values

    def evaluated_at(self, f: Piece, args: tuple[Piece, ...]) -> Term:
        term = self.expression(f)
        values = self.settings(args, term.free, "this expression")
        return self.measured(f, lambda: substitute(term, values))

    def definition(self, head: Token, term: Term, args: tuple[Piece, ...]) -> Term:
        count = next((n for n, piece in enumerate(args) if self.setting(piece)), len(args))
        allowed = term.free
        if count and term.op == "name":
            allowed = term.args[0].free.difference(term.value.parameters)
            allowed = allowed.union(*(a.free for a in term.args[1 + count :]))
        named = self.settings(args[count:], allowed, quoted(head.value))
        values = [self.expression(piece) for piece in args[:count]]
        return self.measured(head, lambda: substitute(term, named)(*values))
