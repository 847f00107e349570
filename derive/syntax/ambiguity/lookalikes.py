"""Notes on names, signs and brackets that are read plainly, but often mean something else."""

import re
from collections.abc import Iterator

from derive.syntax.ambiguity.usage import Line, Usage, Use, spelling
from derive.syntax.ambiguity.variables import has_index
from derive.syntax.source import Source, Token, quoted
from derive.syntax.unknowns import head_of
from derive.syntax.vocabulary import ENDS_OPERAND, STARTS_OPERAND, is_upright, is_word

_CONSTANTS = {
    "e": "Euler's number, which is exp(1)",
    "pi": "the constant near 3.14159",
    **dict.fromkeys(("inf", "Inf", "infty", "infinity", "Infinity"), "infinity, which is oo"),
}
_DECORATIONS = {
    "bf": "one real number, not as a vector or a matrix",
    "vec": "one real number, not as a vector",
    "bb": "one real number, not as a set or an operator",
    "dot": "a symbol of its own, not as a derivative",
    "ddot": "a symbol of its own, not as a derivative",
}
_ENDINGS = {"_plus": "a positive part", "_minus": "a negative part", "__T": "a transpose"}
_BRACKETS = {r"\{": "a set or a fractional part", "[": "an integer part"}
_FUNCTION_LETTERS = frozenset("fghFGH")


def note_lookalikes(source: Source, line: Line, uses: list[Use], usage: Usage) -> None:
    names = [use for use in uses if use.token.type == "NAME"]
    italic = {use.name for use in names if use.token.text == use.name}
    for use in names:
        for other in _other_readings(source, use, usage):
            source.note(f"{quoted(use.token.text)} is read as {other}")
        if len(use.name) == 1 and use.name in italic and is_upright(use.token.text):
            source.note(f"{quoted(use.token.text)} and `{use.name}` are read as the same symbol")
    for place, token in enumerate(line.tokens):
        if token.type == "NAME":
            _note_capitals(source, line, place)
        elif token.type == "OPEN" and token.value in _BRACKETS:
            _note_bracket(source, line, place)
        elif token.type == "TIMES":
            _note_times(source, *line.tokens[place - 1 : place + 2])
        elif token.type == "NUMBER" and (letter := re.search("([eE])[-+]", token.text)):
            if letter[1] in usage.alone:
                source.note(f"{quoted(token.text)} is read as one number, with no `{letter[1]}`")
        elif token.text == "!=":
            _check_not_equal(source, line.tokens[place - 1], token)


def _other_readings(source: Source, use: Use, usage: Usage) -> Iterator[str]:
    name = use.name
    yield from (_DECORATIONS[part] for part in name.split("_")[1:] if part in _DECORATIONS)
    if name in source.scope or head_of(name, source.scope):
        return
    if name in _CONSTANTS and not (name == "e" and use.is_exponent):
        yield f"a plain symbol, not as {_CONSTANTS[name]}"
    if name == "i" and spelling(use.power) == (2,) and not re.search("[Ss]um|∑", source.text):
        yield "a real symbol, not as the imaginary unit"
    for ending, meaning in _ENDINGS.items():
        if name.endswith(ending) and use.token.text != name:
            yield f"a symbol of its own, not as {meaning}"
    if name != use.token.text and name.endswith("_prime") and name[:-6] in usage.alone:
        yield f"a symbol of its own, not as the derivative of {quoted(name[:-6])}"
    for index in "ijkmnt":
        if index in usage.alone and has_index(name, index):
            yield f"one symbol, which does not vary with `{index}`"
    if is_word(name) and name.isalpha() and use.token.text == name:
        if set(name) <= usage.alone:
            yield f"one symbol; for a product write {quoted('*'.join(name))}"
        elif re.fullmatch("(ln|log|exp|sqrt)[A-Za-z]", name):
            yield f"one symbol; for the function write `{name[:-1]}({name[-1]})`"
        elif re.fullmatch("d[A-Za-z]", name) and (name[1] in usage.alone or name in ("dx", "dt")):
            yield "one symbol, not as a differential"


def _note_capitals(source: Source, line: Line, place: int) -> None:
    """`MR` and `NPV` are products in LaTeX, and names to an economist."""
    token = line.tokens[place]
    run = re.compile("(?<![A-Z])[A-Z]{2,}").match(source.text, token.start)
    if run and len(token.text) == 1 and line.kind(place + 1) == "NAME":
        source.note(
            f"{quoted(run[0])} is read as the product {quoted('*'.join(run[0]))}; for one symbol "
            rf"write `\mathrm{{{run[0][:30]}}}`"
        )


def _note_bracket(source: Source, line: Line, place: int) -> None:
    r"""`\{x\}` and `[x]` mean something where a bracket is not needed for grouping."""
    bracket, before = line.bracket(place), line.kind(place - 1)
    if bracket is None or before in ("FUNCTION", "BARE", "SQRT"):
        return
    if any(token.type in ("OPEN", "RELATION", "COMMA") for token in bracket.tokens[1:]):
        return
    grouping = before in (*ENDS_OPERAND, "TIMES", "SIGN", "CARET", "DERIVATIVE")
    grouping = grouping or line.kind(line.after(place)) in (*STARTS_OPERAND, "TIMES", "CARET")
    if bracket.shape == "lone" or not grouping:
        other = _BRACKETS[bracket.tokens[0].value]
        source.note(f"{quoted(source.span(bracket.tokens))} is read as brackets, not as {other}")


def _note_times(source: Source, left: Token, times: Token, right: Token) -> None:
    sign, names = source.span([times]), {left.value, right.value}
    typed = quoted(source.span([left, right]))
    if left.type == right.type == "NAME" and (
        sign in ("∗", "⋆", r"\ast") or (sign == "*" and names <= _FUNCTION_LETTERS)
    ):
        source.note(f"{typed} is read as a product, not as a convolution")
    elif left.type == right.type == "NUMBER" and sign == "·" and not times.gap + right.gap:
        source.note(f"{typed} is read as a product, not as a decimal")


def _check_not_equal(source: Source, left: Token, sign: Token) -> None:
    """LaTeX prints `n!=6` as an equation about a factorial."""
    if source.latex and not sign.gap:
        source.fail(
            r"this may be a factorial before `=`: write \ne for `not equal`, or put a space "
            "after the factorial, as in `3! = 6`",
            sign.start,
        )
    counts = left.type in ("NUMBER", "CLOSE") or left.value in ("k", "m", "n", "K", "N")
    if source.latex or (counts and not sign.gap):
        source.note("`!=` is read as `not equal`, not as a factorial before `=`")
