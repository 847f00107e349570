"""A parse tree to a term, one method for each rule of the grammar. Nothing is simplified."""

from collections.abc import Iterable
from itertools import pairwise

from lark import Tree

from derive.core.term import INFINITY, ONE, TRUE, ZERO, Term, number, symbol
from derive.syntax.ambiguity.products import check_braces, check_product, check_signs, is_split
from derive.syntax.ambiguity.superscripts import check_power
from derive.syntax.ambiguity.variables import (
    check_derivative_reach,
    check_factors_reach,
    check_quantifier_reach,
    check_reach,
)
from derive.syntax.calls import Calls
from derive.syntax.pieces import Piece
from derive.syntax.source import Token, quoted
from derive.syntax.vocabulary import RESERVED

Item = Piece | Token
_SIDES = {"+": 1, "-": -1}


class Builder(Calls):
    def build(self, tree: Tree[Token]) -> Piece:
        """Works from the leaves up with a stack of its own, as a tree may be very deep."""
        order, stack = [], [tree]
        while stack:
            order.append(node := stack.pop())
            stack.extend(c for c in node.children if not isinstance(c, Token))
        built: dict[int, Piece] = {}
        for node in reversed(order):
            children = (c if isinstance(c, Token) else built.pop(id(c)) for c in node.children)
            built[id(node)] = getattr(self, node.data)(*children)
        return built[id(tree)]

    def leaf(self, token: Token) -> Piece:
        name, scope = token.value, self.source.scope
        if token.type == "NUMBER":
            return Piece(number(token.number), token, "number")
        if token.type == "CONSTANT" and name == "pi":
            return Piece(Term(name), token, "fenced")
        if token.type == "CONSTANT":
            return Piece(
                self.make(token, "exp", ONE) if name == "e" else Term(name), token, "constant"
            )
        if piece := self.unapplied(token):
            return piece
        if name in scope:
            return Piece(scope[name], token, "name")
        if name in RESERVED:
            self.fail(f"`{name}` is a function: write {name}(...)", token)
        unprimed = scope.get(name.replace("_prime", ""))
        if unprimed is not None and unprimed.op == "name" and not token.text.isidentifier():
            self.fail("a prime is not read as a derivative: write diff(f, x)", token)
        return Piece(symbol(name), token, "name")

    def connective(self, op: str, *items: Item) -> Piece:
        pieces = _pieces(items)
        terms = [self.formula(piece) for piece in pieces]
        if op == "and":
            chained = (
                t.args if p.shape == "chain" and t.op == "and" else (t,)
                for p, t in zip(pieces, terms, strict=True)
            )
            terms = [t for part in chained for t in part]
        return Piece(self.make(items[1], op, *terms), pieces[0].token, op)

    def equivalence(self, *items: Item) -> Piece:
        return self.connective("<->", *items)

    def quantified(self, head: Token, *items: Item) -> Piece:
        *ranges, body = _pieces(items)
        term = self.for_all(head, ranges, body)
        check_quantifier_reach(self, term, len(ranges), body)
        return Piece(term, head, "forall")

    def quantified_after(self, body: Piece, head: Token, *items: Item) -> Piece:
        return Piece(self.for_all(head, _pieces(items), body), body.token, "forall")

    def member(self, x: Piece, numbers: Token) -> Piece:
        return Piece(TRUE, x.token, "member", (x, Piece(TRUE, numbers, "set")))

    def implication(self, left: Piece, arrow: Token, right: Piece) -> Piece:
        if right.shape == "->" and arrow.text != "->":
            self.fail("a chain of implications is ambiguous: add brackets, or use `and`", arrow)
        return self.connective("->", left, arrow, right)

    def disjunction(self, *items: Item) -> Piece:
        return self.connective("or", *items)

    def conjunction(self, *items: Item) -> Piece:
        return self.connective("and", *items)

    def negation(self, word: Token, piece: Piece) -> Piece:
        return Piece(self.make(word, "not", self.formula(piece)), word, "not")

    def chain(self, *items: Item) -> Piece:
        sides, links = _pieces(items), []
        for middle in sides[1:-1]:
            if middle.split:
                self.fail("two statements seem to meet here: join them with `and`", middle.split)
        for relation, (left, right) in zip(_tokens(items), pairwise(sides), strict=True):
            a = self.expression(left, infinite=_is_limit(right.term))
            b = self.expression(right, infinite=_is_limit(left.term))
            links.append(self.make(relation, relation.value, a, b))
        term = self.make(items[1], "and", *links) if len(links) > 1 else links[0]
        return Piece(term, sides[0].token, "chain", sides)

    def interval(
        self, x: Piece, opening: Token, low: Piece, _: Token, high: Piece, closing: Token
    ) -> Piece:
        term, links = self.expression(x), []
        if low.term is not -INFINITY or opening.value != "<":
            links.append(self.make(opening, opening.value, self.expression(low), term))
        if high.term is not INFINITY or closing.value != "<":
            links.append(self.make(closing, closing.value, term, self.expression(high)))
        if not links:
            self.fail("every symbol is real already: leave this out", opening)
        whole = self.make(opening, "and", *links) if len(links) > 1 else links[0]
        return Piece(whole, x.token, "chain", (low, x, high))

    def addition(self, first: Piece, *items: Item) -> Piece:
        terms, split = [self.expression(first)], first.split
        for sign, piece in zip(_tokens(items), _pieces(items), strict=True):
            self.expression(piece)
            terms.append(self.signed(sign, piece).term)
            split = split or (sign if is_split(sign) else piece.split)
        check_reach(self, [first, *_pieces(items)])
        return Piece(self.make(first, "+", *terms), first.token, "addition", (), split)

    def signed(self, sign: Token, piece: Piece) -> Piece:
        term = self.expression(piece, infinite=piece.term is INFINITY)
        check_signs(self, sign, piece)
        if sign.value == "-":
            check_braces(self, piece)
            term = self.make(sign, "neg", term)
        return Piece(term, sign, "signed", (piece,), piece.split)

    def product(self, *items: Item) -> Piece:
        steps = [
            (before if isinstance(before, Token) else None, piece)
            for before, piece in pairwise((None, *items))
            if isinstance(piece, Piece)
        ]
        check_product(self, steps)
        factors: list[Term] = []
        split = None
        for operator, piece in steps:
            if factors and not operator and is_split(piece.token):
                split = split or piece.token
            split = split or piece.split
            if operator and operator.value == "/":
                top = self.multiplied(piece, factors)
                factors = [self.make(operator, "/", top, self.expression(piece))]
            else:
                factors.append(self.expression(piece))
        pieces = tuple(piece for _, piece in steps)
        return Piece(self.multiplied(pieces[0], factors), pieces[0].token, "product", pieces, split)

    def multiplied(self, at: Piece, factors: list[Term]) -> Term:
        return self.make(at, "*", *factors) if len(factors) > 1 else factors[0]

    def power(self, base: Piece, caret: Token, exponent: Piece) -> Piece:
        terms = self.expression(base), self.expression(exponent)
        check_power(self, base, exponent)
        if base.shape == "constant":
            term = self.make(caret, "exp", terms[1])
        else:
            term = self.make(caret, "^", *terms)
        return Piece(term, base.token, "power", (base, exponent))

    def group(self, bracket: Token, *items: Item) -> Piece:
        parts = _pieces(items)
        if bracket.value in ("abs", "floor", "ceil"):
            if len(parts) > 1:
                self.fail("expected one expression between these brackets", items[1])
            term = self.make(bracket, bracket.value, self.expression(parts[0]))
            return Piece(term, bracket, "fenced")
        if len(parts) > 1 or parts[0].shape in ("list", "sided"):
            if len(parts) == 1:
                self.any_term(parts[0])
            return Piece(ZERO, bracket, "list", parts)
        return Piece(parts[0].term, bracket, "group", parts)

    def block(self, brace: Token, piece: Piece, _: Token) -> Piece:
        return Piece(self.any_term(piece, infinite=True), brace, "block", (piece,))

    def sided(self, piece: Piece, side: Token) -> Piece:
        return Piece(piece.term, piece.token, "sided", (piece, Piece(ZERO, side, "side")))

    def call(self, head: Token, group: Piece) -> Piece:
        term = self.applied(head, group)
        return Piece(self.called(head, group.parts) if term is None else term, head, "call")

    def bare_call(self, head: Token, piece: Piece) -> Piece:
        if head.value == "sqrt" and piece.shape == "power":
            self.fail("this power may be inside or outside the root: add brackets", piece.parts[1])
        check_braces(self, piece)
        closed = piece.shape == "fenced" or (
            piece.shape == "block" and piece.parts[0].shape == "group"
        )
        return Piece(self.called(head, (piece,)), head, "call" if closed else "bare_call")

    def raised_call(self, head: Token, exponent: Piece, piece: Piece) -> Piece:
        r"""`\sin^2 x`."""
        if exponent.term.op != "num" or piece.shape == "power":
            self.fail(r"write a power as (\sin x)^n, and an inverse as \arcsin x", exponent)
        term = self.make(head, "^", self.expression(piece), exponent.term)
        return Piece(term, piece.token, piece.shape, piece.parts)

    def factorial(self, piece: Piece, bang: Token) -> Piece:
        if piece.shape not in ("number", "name", "group", "fenced"):
            self.fail("it is unclear what this is the factorial of: add round brackets", bang)
        return Piece(self.make(bang, "factorial", self.expression(piece)), piece.token, "factorial")

    def binomial(self, head: Token, *items: Item) -> Piece:
        term = self.make(head, "binomial", *map(self.expression, _pieces(items)))
        return Piece(term, head, "binomial")

    chosen = binomial

    def integral(self, head: Token, low: Piece, high: Piece, *rest: Item) -> Piece:
        body = next(map(self.expression, _pieces(rest)), ONE)
        x = self.leaf(_tokens(rest)[0].variables[0])
        return Piece(self.integrated(head, body, x, low, high), head, "integral")

    def logarithm(self, head: Token, base: Piece, piece: Piece) -> Piece:
        divisor = self.make(head, "log", self.expression(base))
        return Piece(
            self.make(head, "/", self.expression(piece), divisor), head, piece.shape, piece.parts
        )

    def fraction(self, head: Token, top: Piece, bottom: Piece) -> Piece:
        term = self.make(head, "/", self.expression(top), self.expression(bottom))
        return Piece(term, head, "fraction", (top, bottom))

    def radical(self, head: Token, *pieces: Piece) -> Piece:
        *index, x = map(self.expression, pieces)
        if not index or index[0] is number(2):
            return Piece(self.make(head, "sqrt", x), head, "radical")
        n = index[0]
        exponent = self.make(head, "/", ONE, n)
        term = self.make(head, "^", x, exponent)
        if n.op == "num" and n.value % 2 == 1 and x.op != "num":
            # An odd root of a negative number is real, but a fractional power of one is not.
            mirrored = self.make(head, "^", self.make(head, "neg", x), exponent)
            condition = self.make(head, ">=", x, ZERO)
            term = self.make(head, "if", condition, term, self.make(head, "neg", mirrored))
        return Piece(term, head, "radical")

    def series(self, head: Token, below: Piece, above: Piece, body: Piece) -> Piece:
        index, low = self.setting(below.parts[0]) or self.fail(
            "expected a start such as i=0", below
        )
        term = self.summed(head, head.value, body, index, low, above)
        if term.op == "product":
            check_factors_reach(self, term, body)
        return Piece(term, head, "series", (body,), body.split)

    def limit(
        self, head: Token, _: Token, x: Token, arrow: Token, point: Piece, *rest: Item
    ) -> Piece:
        side, (body,) = _SIDES.get(arrow.value, 0), _pieces(rest)
        if (sign := _tokens(rest)[0]).type == "SIDE":
            if side:
                self.fail("the arrow already gives the side", sign)
            side = _SIDES[sign.value]
        elif point.is_infinite and side == (-1 if point.term is INFINITY else 1):
            side = 0
        term = self.limited(head, body, self.leaf(x), point, side)
        return Piece(term, head, "limit", (body,), body.split)

    def derivative(self, head: Token, body: Piece) -> Piece:
        variables = [self.leaf(token) for token in head.variables]
        term, whole = self.expression(body), head.type == "DERIVATIVE_OF"
        if term.op == "sym" and term is not variables[0].term:
            self.fail(
                f"{quoted(term.value)} is a plain symbol: write out what is differentiated", body
            )
        check_derivative_reach(self, body)
        term = self.derived(head, term, variables)
        return Piece(term, head, "call" if whole else "derivative", (body,), body.split)

    def evaluated(self, group: Piece, *items: Item) -> Piece:
        return Piece(self.evaluated_at(group, _pieces(items)), group.token, "call")

    def row(self, value: Piece, _: Token, condition: Piece | Token) -> Piece:
        term = TRUE if isinstance(condition, Token) else self.formula(condition)
        return Piece(term, value.token, "row", (value,))

    def cases(self, head: Token, *items: Item) -> Piece:
        *rows, last = _pieces(items)
        term = self.expression(last.parts[0])
        if last.term is not TRUE:
            term = self.make(head, "guard", last.term, term)
        for row in reversed(rows):
            term = self.make(head, "if", row.term, self.expression(row.parts[0]), term)
        return Piece(term, head, "cases")


def _pieces(items: Iterable[Item]) -> tuple[Piece, ...]:
    return tuple(item for item in items if isinstance(item, Piece))


def _tokens(items: Iterable[Item]) -> tuple[Token, ...]:
    return tuple(item for item in items if isinstance(item, Token))


def _is_limit(term: Term) -> bool:
    while term.op in ("name", "guard", "soft"):
        term = term.args[0 if term.op == "name" else -1]
    return term.op == "limit"
