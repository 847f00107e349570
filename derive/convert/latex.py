"""Terms as one line of LaTeX that needs only amsmath."""

import re
from itertools import groupby, pairwise

from derive.core.names import latex_name
from derive.core.notation import write_number
from derive.core.term import Term, number
from derive.core.text import (
    Level,
    Printed,
    Printer,
    arguments,
    decimal,
    derivative_name,
    derivative_order,
)
from derive.core.unknowns import INTEGER, Shape, name_of, opened, places_of, prefix, shape_of

_TALL = re.compile(r"\\(?:frac|binom|sum|prod|int|lim|begin|left)(?![a-z])")
_FENCES = {"abs": (r"\lvert", r"\rvert"), "floor": (r"\lfloor", r"\rfloor")}
_FENCES["ceil"] = (r"\lceil", r"\rceil")
_NAMED = {op: "\\" + op for op in ("exp", "log", "sin", "cos")}  # set before a bracket
_NAMED |= {"atan": r"\arctan", "acos": r"\arccos"}


class LatexPrinter(Printer):
    """Override a method to change one kind of term. `summands` and `factors` give the pieces
    between which a line may break."""

    hidden = ("soft", "guard")
    words = {
        "!=": r"\ne",
        "<=": r"\le",
        ">=": r"\ge",
        "and": r"\text{ and }",
        "or": r"\text{ or }",
        "not": r"\text{not }",
        "->": r"\implies",
        "<->": r"\iff",
        "oo": r"\infty",
        "true": r"\text{true}",
        "false": r"\text{false}",
    }

    def fence(self, left: str, text: str, right: str) -> str:
        """`text` between delimiters, which grow if it is tall."""
        space = " " if left[-1].isalpha() else ""
        if _TALL.search(text):
            return rf"\left{left}{space}{text}\right{right}"
        return f"{left}{space}{text}{right}"

    def bracket(self, text: str) -> str:
        return self.fence("(", text, ")")

    def name(self, name: str) -> str:
        return latex_name(name)

    def number(self, term: Term) -> Printed:
        size = abs(term.value)
        text, level = decimal(size) or write_number(size), Level.ATOM
        if "/" in text:
            text, level = r"\frac{{{}}}{{{}}}".format(*text.split("/")), Level.POWER
        elif tiny := re.fullmatch(r"0\.(0{6,})([1-9])([0-9]*)", text):
            text, level = f"10^{{-{len(tiny[1]) + 1}}}", Level.POWER
            if (digits := f"{tiny[2]}.{tiny[3]}".rstrip(".")) != "1":
                text, level = rf"{digits} \times {text}", Level.PRODUCT
        return Printed("-" + text, Level.SIGNED) if term.value < 0 else Printed(text, level)

    def symbol(self, term: Term) -> Printed:
        return Printed(self.name(term.value))

    def summands(self, term: Term) -> list[str]:
        texts = super().summands(term)
        later: frozenset[str] = frozenset()
        for place in reversed(range(len(texts))):
            last = self._last(term.args[place])
            if _reaches_right(last) and not last.bound.isdisjoint(later):
                texts[place] = "+ " * (place > 0) + self.bracket(self.text(term.args[place]))
            later |= term.args[place].free
        return texts

    def _last(self, term: Term) -> Term:
        """The part of a term that is printed furthest to the right."""
        while (term := self.shown(term)).op in ("+", "*", "neg"):
            term = term.args[-1]
        return term

    def factors(self, term: Term) -> list[str]:
        r"""The factors of a product, each with a `\cdot` in front where one is needed."""
        parts = self._flat(term)
        texts = []
        for place, part in enumerate(parts):
            text = self.text(part, Level.PRODUCT if place else Level.SIGNED)
            reaches = _reaches_right(self._last(part)) and text == self.text(part)
            texts.append(self.bracket(text) if reaches and place < len(parts) - 1 else text)
        pairs = zip(pairwise(parts), pairwise(texts), strict=True)
        return texts[:1] + [r"\cdot " * self._needs_dot(*p, *t) + t[1] for p, t in pairs]

    def _flat(self, term: Term) -> list[Term]:
        parts, stack = [], [term]
        while stack:
            part = self.shown(stack.pop())
            if part.op == "*":
                stack.extend(reversed(part.args))
            else:
                parts.append(part)
        return parts

    def _needs_dot(self, left: Term, right: Term, before: str, after: str) -> bool:
        """Whether the two, side by side, would read as a number, a call or a differential."""
        if after[0].isdigit() or (before[-1].isdigit() and re.match(r"\\frac\{\d+\}", after)):
            return True
        left = self._last(left)
        if left.op not in ("sym", "name"):
            return before == "0" or bool(re.fullmatch(r"d\^\{\d+\}", before))
        if before.lstrip("-") in ("d", r"\Delta"):
            return True
        if not after.startswith(("(", r"\left(")):
            return False
        inside = self.shown(right.args[0]) if right.op in ("^", "factorial") else right
        return inside.op != "+" or before.lstrip("-") in ("f", "g") or left.op == "name"

    def product(self, term: Term) -> Printed:
        text = " ".join(self.factors(term))
        return Printed(text, Level.SIGNED if text.startswith("-") else Level.PRODUCT)

    def quotient(self, term: Term) -> Printed:
        top, bottom = map(self.text, term.args)
        if self.printed(term.args[0]).level == Level.SIGNED:
            return Printed(rf"-\frac{{{top[1:]}}}{{{bottom}}}", Level.SIGNED)
        return Printed(rf"\frac{{{top}}}{{{bottom}}}", Level.POWER)

    def script(self, term: Term) -> str:
        """An exponent or a bound, where a small fraction is set with a slash."""
        term, sign = self.shown(term), ""
        if term.op == "neg" and self.printed(term.args[0]).level >= Level.PRODUCT:
            term, sign = self.shown(term.args[0]), "-"
        parts = term.args if term.op == "/" else ()
        if term.op == "num" and r"\frac" in self.text(term):
            parts = (number(term.value.numerator), number(term.value.denominator))
        if parts and not any(_TALL.search(self.text(part)) for part in parts):
            top = self.text(parts[0], Level.PRODUCT if sign else Level.SIGNED)
            return f"{sign}{top}/{self.text(parts[1], Level.POWER)}"
        return sign + self.text(term)

    def power(self, term: Term) -> Printed:
        base, text = self.shown(term.args[0]), self.text(term.args[0], Level.ATOM)
        exponent = self.script(term.args[1])
        crowded = ("^" in text and text[-1] == "}") or ("_" in text and exponent == "1")
        if text == "e" or (base.op in ("sym", "name") and crowded):
            text = self.bracket(text)
        if re.fullmatch(r"\\mathrm\{\w+\}", exponent):
            exponent = f"{{{exponent}}}"  # or it would read as a label
        return Printed(f"{text}^{{{exponent}}}", Level.POWER)

    def function(self, term: Term) -> Printed:
        texts = [self.text(a) for a in term.args]
        if term.op == "sqrt":
            return Printed(rf"\sqrt{{{texts[0]}}}", Level.POWER)
        if term.op == "pi":
            return Printed(r"\mathrm{\pi}")  # a bare \pi is a symbol
        if term.op == "factorial":
            plain = self.shown(term.args[0]).op in ("num", "sym", *_FENCES)
            operand = self.text(term.args[0], Level.ATOM) if plain else self.bracket(texts[0])
            return Printed(operand + "!", Level.POWER)
        if term.op == "binomial":
            return Printed(rf"\binom{{{texts[0]}}}{{{texts[1]}}}")
        if term.op in _FENCES:
            left, right = _FENCES[term.op]
            return Printed(self.fence(left, texts[0], right))
        if term.op in ("min", "max"):
            return Printed(f"\\{term.op}" + self.fence(r"\{", ", ".join(texts), r"\}"), Level.POWER)
        power = self.script(term.args[0]) if term.op == "exp" else ""
        if 0 < len(power) < 40 and not _TALL.search(power):
            return Printed(rf"\mathrm{{e}}^{{{power}}}", Level.POWER)
        if term.op == "defined":
            return Printed(rf"\operatorname{{defined}}{self.bracket(texts[0])}")
        if term.op in _NAMED:
            return Printed(_NAMED[term.op] + self.bracket(texts[0]), Level.POWER)
        return super().function(term)

    def root(self, term: Term) -> Printed:
        polynomial, y, low, high = map(self.text, term.args)
        where = rf"{y} \in {self.bracket(f'{low}, {high}')} : {polynomial} = 0"
        return Printed(r"\min" + self.fence(r"\{", where, r"\}"), Level.POWER)

    def first(self, term: Term) -> Printed:
        condition, n, low = map(self.text, term.args)
        where = rf"{n} \in \mathbb{{Z}},\ {n} \ge {low} : {condition}"
        return Printed(r"\min" + self.fence(r"\{", where, r"\}"), Level.POWER)

    def derivative(self, term: Term) -> Printed:
        below, total = [], 0
        while term.op == "diff":
            term, x, order = derivative_order(term)
            text = self.text(x)
            if order > 1:
                text = (f"{{{text}}}" if "^" in text else text) + f"^{{{order}}}"
            below.append(rf"\partial {text}")
            total += order
        top = r"\partial" + (f"^{{{total}}}" if total > 1 else "")
        bottom, f = r"\, ".join(reversed(below)), self.shown(term)
        if f.op == "name" and f.value.name:
            return Printed(rf"\frac{{{top} {self.text(f)}}}{{{bottom}}}", Level.POWER)
        operand = self.text(f) if f.op == "/" else self.bracket(self.text(f))
        if operand.startswith("-"):
            operand = self.bracket(operand)
        return Printed(rf"\frac{{{top}}}{{{bottom}}} {operand}", Level.PRODUCT)

    def series(self, term: Term) -> Printed:
        f, index, low, high = term.args
        span = f"_{{{self.text(index)}={self.script(low)}}}^{{{self.script(high)}}}"
        sign = r"\sum" if term.op == "sum" else r"\prod"
        return Printed(f"{sign}{span} {self.text(f, Level.PRODUCT)}", Level.PRODUCT)

    def integral(self, term: Term) -> Printed:
        f, x, low, high = term.args
        span, body = f"_{{{self.script(low)}}}^{{{self.script(high)}}}", self.text(f, Level.PRODUCT)
        return Printed(rf"\int{span} {body} \, \mathrm{{d}} {self.text(x)}", Level.PRODUCT)

    def limit(self, term: Term) -> Printed:
        f, x, point = term.args
        arrow = {1: r"\downarrow", -1: r"\uparrow"}.get(term.value, r"\to")
        below = f"{self.text(x)} {arrow} {self.script(point)}"
        return Printed(rf"\lim_{{{below}}} {self.text(f, Level.PRODUCT)}", Level.PRODUCT)

    def cases(self, term: Term) -> Printed:
        rows = []
        while term.op == "if":
            condition, value, rest = term.args
            rows.append(rf"{self.text(value)} & \text{{if }} {self.text(condition)}")
            term = self.shown(rest)
        rows.append(rf"{self.text(term)} & \text{{otherwise}}")
        return Printed(r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", Level.SUM)

    def unknown(self, term: Term) -> Printed:
        name, order = self.name(name_of(term)), len(places_of(term))
        if term.op == "entry" and term.args:
            indices = ", ".join(map(self.script, term.args))
            return Printed(
                f"{name}[{indices}]" if re.search("[_^]", name) else f"{name}_{{{indices}}}"
            )
        if order and len(term.args) > 1:
            name = self.name(derivative_name(term))
        elif order:
            name = f"{{{name}}}" if "^" in name else name
            name += "'" * order if order < 4 else f"^{{({order})}}"
        texts = ", ".join(map(self.text, term.args))
        return Printed(name + (texts and self.bracket(texts)))

    def forall(self, term: Term) -> Printed:
        if shape := shape_of(term):
            return self.shape(shape)
        ranges, inside = self.ranges(term)
        return Printed(f"{ranges} {self.text(inside)}", Level.IFF)

    def ranges(self, term: Term) -> tuple[str, Term]:
        """The text that opens a `forall`, and the formula that follows it."""
        variables, inside = prefix(term)
        groups = [
            (", ".join(self.name(x) for x, _ in group), "Z" if whole else "R")
            for whole, group in groupby(variables, lambda pair: pair[1] == INTEGER)
        ]
        plain = [kind for _, kind in groups] == ["R"]
        texts = (names if plain else rf"{names} \in \mathbf{{{kind}}}" for names, kind in groups)
        return rf"\forall {', '.join(texts)} \colon", inside

    def shape(self, shape: Shape) -> Printed:
        texts = ", ".join(map(self.text, shape.arguments))
        return Printed(rf"\operatorname{{{shape.word}}}{self.bracket(texts)}")

    def near(self, term: Term) -> Printed:
        x, centre = map(self.text, term.args[1:])
        inside = self.text(term.args[0], Level.COMPARISON)
        return Printed(rf"{inside} \text{{ for }} {x} \text{{ near }} {centre}", Level.IFF)

    def body(self, term: Term) -> Printed:
        variables, value = opened(term)
        head = ", ".join(map(self.name, variables))
        return Printed(
            rf"{self.bracket(head) if variables[1:] else head} \mapsto {self.text(value)}",
            Level.IFF,
        )

    def definition(self, term: Term) -> Printed:
        positional, named = arguments(term)
        settings = [f"{self.name(k)}={self.script(v)}" for k, v in named]
        if not term.value.name:
            body = self.text(term.args[0])
            return Printed(rf"\left.{body}\right|_{{{', '.join(settings)}}}", Level.POWER)
        texts = [*map(self.text, positional), *settings]
        return Printed(
            self.name(term.value.name) + (self.bracket(", ".join(texts)) if texts else "")
        )


def _reaches_right(term: Term) -> bool:
    """Like a sum sign, it takes in the rest of a product. A root is set between braces."""
    return term.operator.has_variable and term.op not in ("root", "first")


def to_latex(term: Term) -> str:
    """The term for math mode, in its own order. Guards are left for the caller to state."""
    return LatexPrinter().text(term)
