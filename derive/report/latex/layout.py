"""Displays that fit the page: long formulas are broken into lines, or their parts are named."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

from derive.core.term import COMPARISONS, Label, Term, number, symbol
from derive.core.text import Level, chains
from derive.core.unknowns import shape_of
from derive.report import formulas
from derive.report.latex.measure import width
from derive.report.latex.printer import printer

INDENT = 20  # points before a continued line
MOST_ROWS = 12  # of a case distinction that stays on one page


@dataclass(frozen=True)
class Piece:
    """Text that stays together. A line would rather break before a piece of low `rank`."""

    text: str
    rank: int


class Layout:
    """Lays out the displays of one passage. The parts it names are A_1, A_2, ... throughout."""

    def __init__(self, taken: frozenset[str]) -> None:
        self.printer, self.taken = printer(), set(taken)
        self._names: dict[Term, Term] = {}
        self._waiting: list[tuple[Term, frozenset[str]]] = []
        self._bound = frozenset[str]()  # the arguments of the part that is being laid out
        self._room = 0.0

    def rows(self, term: Term, room: float) -> list[list[str]]:
        """The lines of the term, then the lines that define each part that had to be named."""
        self.taken |= term.free
        self.printer = printer(formulas.decimals(term))
        self._room = max(room - INDENT - 16, 60)
        found, self._waiting = [], [(term, frozenset())]
        while self._waiting:
            top, self._bound = self._waiting.pop(0)
            text = self.printer.text(top)
            whole = width(text) <= room - INDENT - 10 and not self._is_tall(top)
            found.append([text] if whole else self._lines(self._pieces(top, Level.IFF, 0)))
        return found

    def _lines(self, pieces: list[Piece]) -> list[str]:
        """Fill each line, then step back to the best break in its second half."""
        lines = []
        while pieces:
            widths, used = [width(piece.text) for piece in pieces[:200]], 0.0
            breaks: list[tuple[float, int]] = []
            for place, size in enumerate(widths):
                if place:
                    short = used < 0.3 * self._room or (
                        used < 0.6 * self._room and pieces[place].rank > 3
                    )
                    breaks.append(
                        (pieces[place].rank + 100 * short * (pieces[place].rank > 0), -place)
                    )
                if place and used + size > self._room:
                    break
                used += size
            else:
                breaks = [(0, -len(widths))]
            end = -min(breaks)[1]
            lines.append(" ".join(piece.text for piece in pieces[:end]).replace(" {}", " "))
            pieces = pieces[end:]
        if lines[1:] and width(lines[0]) < 50 and width(lines[0] + lines[1]) < self._room + INDENT:
            lines[:2] = [f"{lines[0]} {lines[1]}"]  # a first line has no indent, so more room
        return lines

    def _is_tall(self, term: Term) -> bool:
        return self.printer.text(term).count("\\\\") >= MOST_ROWS

    def _fits(self, text: str) -> bool:
        return width(text) <= self._room - 15 and text.count("\\\\") < MOST_ROWS

    def _pieces(self, term: Term, level: Level, depth: int) -> list[Piece]:
        term, rank = formulas.shown(term), 4 * depth
        if self._fits(text := self.printer.text(term, level)):
            return [Piece(text, rank)]
        if self.printer.printed(term).level < level:
            return _fenced(r"\Bigl(", self._pieces(term, Level.IFF, depth + 1), r"\Bigr)")
        op, args = term.op, term.args
        if op == "num":
            return self._digits(term, rank)
        if op == "neg":
            return _led("-", self._pieces(args[0], Level.PRODUCT, depth), rank)
        if op == "forall" and not shape_of(term):
            ranges, body = self.printer.ranges(term)
            self._bound |= body.free - term.free
            return [Piece(ranges, rank), *self._pieces(body, Level.IFF, depth)]
        if op == "group":
            return self._pieces(args[0], Level.ATOM, depth)
        if op == "not" and formulas.shown(args[0]).op in COMPARISONS:
            return self._pieces(formulas.opposite(formulas.shown(args[0])), level, depth)
        if op == "not":
            return _led(self.printer.word(op), self._pieces(args[0], Level.ATOM, depth), rank)
        if op == "+":
            return self._joined(args, ["+"] * len(args), Level.SUM, depth, rank + 2)
        if op == "*":
            return self._joined(args, [r"\times"] * len(args), Level.POWER, depth, rank + 3)
        if op in COMPARISONS:
            return self._joined(args, [self.printer.word(op)] * 2, Level.SUM, depth, rank + 1)
        if op in ("and", "or", "->", "<->", "entails"):
            if op == "and":
                groups = chains(formulas.ranged([formulas.shown(a) for a in args]))
                args = tuple(Term("and", tuple(g)) for g in groups) if len(groups) > 1 else args
            words = [self.printer.word("and" if op == "entails" else op)] * len(args)
            words[-1] = self.printer.word("->") if op == "entails" else words[-1]
            inside = {"and": Level.AND, "or": Level.NOT}.get(op, Level.OR)
            return self._joined(args, words, inside, depth, rank - (inside == Level.OR))
        return [Piece(self.printer.text(self._shortened(term, self._bound), level), rank)]

    def _joined(
        self, args: tuple[Term, ...], words: list[str], level: Level, depth: int, rank: int
    ) -> list[Piece]:
        found = self._pieces(args[0], level, depth)
        for arg, word in zip(args[1:], words[1:], strict=True):
            pieces = self._pieces(arg, level, depth)
            signed = word == "+" and pieces[0].text.startswith("-")
            found += _led("{}" if signed else "{}" + word, pieces, rank)
        return found

    def _digits(self, term: Term, rank: int) -> list[Piece]:
        if term.value.denominator != 1:
            quotient = number(term.value.numerator) / number(term.value.denominator)
            return [Piece(self.printer.text(self._shortened(quotient, frozenset())), rank)]
        return [Piece(part, rank + 9) for part in re.findall(".{1,20}", self.printer.text(term))]

    def _shortened(self, term: Term, bound: frozenset[str]) -> Term:
        """The term with its widest parts named, until it fits on a line."""
        if term.op == "if":
            return self._shortened_cases(term, bound)
        if term.operator.has_variable:
            bound |= term.args[1].free
        first = len(term.args) - len(formulas.parts(term))

        def built(parts: list[Term]) -> Term:
            return Term(term.op, (*term.args[:first], *parts), term.value)

        def inner(part: Term) -> Term:
            nested = (part := formulas.shown(part)).op in ("min", "max", "root")
            wide = nested and not self._fits(self.printer.text(part))
            return self._shortened(part, bound) if wide else part

        return self._fitted(list(map(inner, term.args[first:])), built, bound, self._room - 15)

    def _fitted(
        self,
        parts: list[Term],
        built: Callable[[list[Term]], Term],
        bound: frozenset[str],
        room: float,
    ) -> Term:
        """Choose the parts to name, widest first, then name them in the order of reading."""
        trial, widths = list(parts), [width(self.printer.text(part)) for part in parts]
        for place in sorted(range(len(parts)), key=lambda k: -widths[k]):
            if widths[place] < 25 or width(self.printer.text(built(trial))) <= room:
                break
            trial[place] = Term("name", (parts[place],), Label("A_1"))
        pairs = zip(parts, trial, strict=True)
        return built([part if part is tried else self._named(part, bound) for part, tried in pairs])

    def _shortened_cases(self, term: Term, bound: frozenset[str]) -> Term:
        cells: list[Term] = []
        while term.op == "if" and len(cells) < MOST_ROWS:
            cells += term.args[:2]
            term = formulas.shown(term.args[2])
        cells.append(self._named(term, bound) if term.op == "if" else term)

        def built(parts: list[Term]) -> Term:
            result = parts[-1]
            for k in reversed(range(0, len(parts) - 1, 2)):
                result = Term("if", (parts[k], parts[k + 1], result))
            return result

        return self._fitted(cells, built, bound, self._room - 40)

    def _named(self, term: Term, bound: frozenset[str]) -> Term:
        """A name for a part; it shows the summation or other bound variables that it needs."""
        if term not in self._names:
            letter = next((c for c in "AEHMZ" if c not in self.taken), "A")
            name = next(n for k in count(1) if (n := f"{letter}_{k}") not in self.taken)
            self.taken.add(name)
            variables = tuple(sorted(bound & term.free))
            label = Label(name, variables, len(variables))
            named = self._names[term] = Term("name", (term, *map(symbol, variables)), label)
            self._waiting.append((Term("<->" if term.is_formula else "=", (named, term)), bound))
        return self._names[term]


def _led(word: str, pieces: list[Piece], rank: int) -> list[Piece]:
    return [Piece(f"{word} {pieces[0].text}", rank), *pieces[1:]]


def _fenced(left: str, pieces: list[Piece], right: str) -> list[Piece]:
    pieces = _led(left, pieces, pieces[0].rank)
    return [*pieces[:-1], replace(pieces[-1], text=pieces[-1].text + right)]
