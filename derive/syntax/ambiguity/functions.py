"""Function or product: what a name means before a bracket, or before another factor."""

import re
from collections.abc import Sequence

from derive.core.term import Term
from derive.syntax.ambiguity.usage import Bracket, Line, Usage, Use, outermost, spelling
from derive.syntax.source import Source, Token, quoted
from derive.syntax.unknowns import head_of
from derive.syntax.vocabulary import FUNCTIONS, UNKNOWN_FUNCTIONS, YIELDING, is_upright, is_word

_BY_CUSTOM = re.compile(r"[fg](?:_.*)?|[oO](?:_[pP]|_cal)?|Delta")  # functions, unless seen alone


def mark_calls(source: Source, line: Line) -> None:
    """Make a FUNCTION of each name that is called. The grammar multiplies by any other."""
    for place, head in enumerate(line.tokens):
        if head.type in ("NAME", "BARE") and _is_called(source, line, place):
            head.type = "FUNCTION"


def _is_called(source: Source, line: Line, place: int) -> bool:
    if line.kind(place + 1) != "OPEN" or not line.bracket(place + 1):
        return False
    head, opening, *rest = line.tokens[place : place + 4]
    term = source.scope.get(head.value) if head.type == "NAME" else None
    if head.type == "NAME" and head_of(head.value, source.scope):
        return opening.value != r"\{"
    if term is None:
        return head.value in FUNCTIONS or head.value in YIELDING
    setting = [t.type for t in rest] == ["NAME", "RELATION"] and rest[1].value == "="
    return opening.value == "(" and (setting or bool(_parameters(term)) or head.value in FUNCTIONS)


def _parameters(term: Term | None) -> tuple[str, ...]:
    """The symbols that a definition takes by position."""
    if term is None or term.op != "name":
        return ()
    return tuple(term.value.parameters[: term.value.positional])


class Applications:
    """Refuses a factor that is likelier a function, and notes one that may be.

    `here` is the usage in this text, and `everywhere` in all that is read with it.
    """

    def __init__(self, source: Source, here: Usage, everywhere: Usage) -> None:
        self.source, self.here, self.everywhere = source, here, everywhere

    def check(self, use: Use) -> None:
        if use.token.type == "FUNCTION":
            self.call(use)
            return
        self.operator(use)
        if use.bracket:
            self.factor(use, use.bracket)

    def call(self, use: Use) -> None:
        """`L(1 - rho)` sets the symbol of a definition, but `p(1 - p)` is a product."""
        parameters, bracket = _parameters(self.source.scope.get(use.name)), use.bracket
        if len(parameters) != 1 or bracket is None or bracket.shape in ("lone", "list"):
            return
        kinds = {token.value if token.type == "TIMES" else token.type for token in bracket.tokens}
        quotient = "NAME" in kinds and not kinds.isdisjoint(("/", "FRACTION"))
        evident = use.name in self.here.arguments and use.name not in self.here.alone
        sets = bracket.tokens[2].type == "RELATION"
        if (bracket.shape == "sum" or bracket.raised or quotient) and not (evident or sets):
            self.source.note(
                f"{self.typed(use)} is read as `{use.name}` with "
                f"{quoted(self.source.span(bracket.tokens[1:-1]))} in the place of "
                f"`{parameters[0]}`; for a product write {self.product(use)}"
            )

    def factor(self, use: Use, bracket: Bracket) -> None:
        name, source, term = use.name, self.source, self.source.scope.get(use.name)
        if _parameters(term):
            source.fail(
                f"write the arguments directly after {quoted(name)}, or {self.product(use)} "
                "for a product",
                use.token.start,
            )
        if (reason := self.why_function(use, bracket)) is not None:
            what = "is not a known function" if term is None else "takes no arguments by position"
            value = "a symbol of its own, such as `y_1`, for a function's value"
            value += ", or declare the function" * (term is None)
            kinds = {token.type for token in outermost(bracket.tokens[1:-1])}
            known = name in UNKNOWN_FUNCTIONS and not source.latex
            if not known and kinds.isdisjoint(("COMMA", "RELATION")):
                value = f"{self.product(use)} for a product, or {value}"
            source.fail(f"{quoted(name)} {what}{reason}: write {value}", use.token.start)
        if name in self.here.alone:
            return
        inside = {token.value for token in bracket.tokens if token.type == "NAME"}
        settable = term is not None and term.op == "name" and not term.free.isdisjoint(inside)
        if name not in self.everywhere.alone or name in self.here.varied or settable:
            source.note(f"{self.typed(use)} is read as a product, not as a function's value")

    def why_function(self, use: Use, bracket: Bracket) -> str | None:
        """None for a factor. Otherwise the end of a sentence, which is empty if it is evident."""
        name, source, shape = use.name, self.source, bracket.shape
        if shape in ("lone", "list"):
            return None if use.power and bracket.raised and not _is_marked(use) else ""
        if not (use.power or shape == "sum" or bracket.raised):
            return ""
        if any(inner.name == name and not inner.bracket for inner in Line(bracket.tokens).uses()):
            return None  # as in p(1 - p): no function takes itself
        if spelling(use.power) == ("-", 1):
            return ", but this may be an inverse"
        if _is_marked(use):
            return ", but is written like one"
        word = is_word(name) and name not in source.scope and not source.latex
        if not use.power and (word or name in ("f", "g") or not source.typeset):
            return ""
        if name in self.everywhere.alone:
            return None
        if name in self.everywhere.varied:
            return ", but never stands alone and comes before two different brackets"
        return ", but is the usual name of one" if _BY_CUSTOM.fullmatch(name) else None

    def operator(self, use: Use) -> None:
        r"""An operator needs no bracket: `\mathbb{E} X`, `dx`, `\Sigma_i x_i`."""
        source, name, factor = self.source, use.name, use.factor
        if factor is None or not source.typeset:
            return
        base, _, index = name.partition("_")
        upright, bare = is_upright(use.token.text), use.bracket is None
        always = name not in self.everywhere.last and not use.power
        several = always and len(self.everywhere.factors[name]) > 1
        if name == "d" and (upright or several or (always and "\\," in use.token.gap)):
            self.refuse(use, "a differential", r"\frac{d}{dx} for a derivative")
        elif base in ("Sigma", "Pi") and index and index in factor.value.split("_"):
            self.refuse(use, "a sum or a product over its index", r"\sum_{i=1}^{n} for a sum")
        elif bare and (_is_operator(use) or name == "Delta") and not self.is_plain_delta(use):
            self.refuse(use, "an operator", rf"one symbol, such as {base[0]}_x, for its value")
        elif name == "d" and always:
            source.note(f"{self.typed(use)} is read as a product, not as a differential")
        elif (bare and upright and name not in source.scope) or (
            always and (base in ("E", "Sigma") or (several and name in ("D", "delta")))
        ):
            source.note(
                f"{self.typed(use)} is read as a product, not as an operator and its argument"
            )

    def is_plain_delta(self, use: Use) -> bool:
        r"""`\Delta^2 x` and `\Delta \ln x` are differences, unless `\Delta` is seen as a number."""
        named = use.factor is not None and use.factor.type == "NAME" and not use.power
        return use.name == "Delta" and not named and use.name in self.everywhere.last

    def refuse(self, use: Use, what: str, other: str) -> None:
        self.source.fail(
            f"{self.typed(use)} may be {what}: write {self.product(use)} for a product, or {other}",
            use.token.start,
        )

    def typed(self, use: Use) -> str:
        return quoted(self.source.span([use.token, *self.operand(use)]))

    def product(self, use: Use) -> str:
        head = self.source.span([use.token, *use.power])
        times = r" \cdot " if self.source.latex else "*"
        return quoted(head + times + self.source.span(self.operand(use)))

    def operand(self, use: Use) -> Sequence[Token]:
        return use.bracket.tokens if use.bracket else [use.factor] if use.factor else []


def _is_marked(use: Use) -> bool:
    """Whether a name is written as only functions are before a bracket."""
    base, *parts = use.name.split("_")
    opening = use.bracket.tokens[0].value if use.bracket else ""
    expectation = base == "E" and opening != "("
    marked = base == "Gamma" or "prime" in parts or "bb" in parts
    return marked or expectation or is_upright(use.token.text)


def _is_operator(use: Use) -> bool:
    base, *parts = use.name.split("_")
    named = is_upright(use.token.text) and (base in UNKNOWN_FUNCTIONS or base in ("E", "P", "D"))
    bold = base in ("E", "P") and "bf" in parts
    return named or bold or "bb" in parts or use.token.text.startswith(r"\operatorname")
