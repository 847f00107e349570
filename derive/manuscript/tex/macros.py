"""Macros: reading their definitions, and putting arguments into their bodies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from derive.manuscript.tex.stream import Stream
from derive.manuscript.tex.tokens import Token, tokenize

NO_VALUE, TRUE, FALSE = r"\NoValue", r"\BooleanTrue", r"\BooleanFalse"
DEFINERS = re.compile(
    r"\\(?:(?:new|renew|provide)(?:command|robustcmd)|DeclareRobustCommand|[gex]?def|let"
    r"|DeclareMathOperator|DeclarePairedDelimiterX?|(?:re)?newenvironment"
    r"|(?:New|Renew|Provide|Declare)(?:Expandable)?DocumentCommand)"
)


@dataclass(frozen=True)
class Parameter:
    """`kind` is one of xparse's letters: m, d (optional), t (a flag) or u (up to a token)."""

    kind: str
    marks: Sequence[str] = ()
    default: Sequence[Token] | None = None

    def read(self, stream: Stream, call: Token) -> Sequence[Token]:
        if self.kind == "m":
            return stream.argument()
        if self.kind == "t":
            return [call._replace(text=TRUE if stream.take(self.marks[0]) else FALSE)]
        if self.kind == "u":
            return stream.until(self.marks[0])
        if (given := stream.optional(*self.marks)) is not None:
            return given
        if self.default is None:
            return [call._replace(text=NO_VALUE)]
        return [Token(t.text, call.place, call.depth + 1) for t in self.default]


@dataclass(frozen=True)
class Macro:
    body: Sequence[Token]
    parameters: Sequence[Parameter] = ()

    def expand(self, stream: Stream, call: Token) -> list[Token]:
        """The body stands at the place of the call, and arguments keep their own."""
        given = [parameter.read(stream, call) for parameter in self.parameters]
        result: list[Token] = []
        body = iter(self.body)
        for token in body:
            if token.text == "#":
                token = next(body, token)
                if token.text in "123456789" and int(token.text) <= len(given):
                    result += given[int(token.text) - 1]
                    continue
            result.append(Token(token.text, call.place, -1 if token.depth < 0 else call.depth + 1))
        return result


_MANDATORY, _STAR = Parameter("m"), Parameter("t", "*")


def definitions(
    command: Token, stream: Stream, known: dict[str, Macro]
) -> Iterator[tuple[str, Macro | None]]:
    """What a defining command defines, with None for a macro that cannot be followed."""
    kind = command.text[1:]
    stream.take("*")
    if kind.endswith("environment"):
        name, parameters = stream.word(), _counted(stream)
        yield rf"\begin{{{name}}}", Macro(stream.argument(), parameters)
        yield rf"\end{{{name}}}", Macro(stream.argument())
        return
    name = stream.word()
    macro: Macro | None
    if kind == "let":
        stream.take("=")
        other = stream.single()
        macro = known.get(other.text, Macro([other._replace(depth=-1)]))
        macro = None if other.text in (r"\relax", r"\undefined") else macro
    elif kind.endswith("def"):
        macro = _delimited(stream)
    elif kind == "DeclareMathOperator":
        macro = Macro([*_text(r"\operatorname{"), *stream.argument(), *_text("}")])
    elif kind.startswith("DeclarePairedDelimiter"):
        count = len(_counted(stream)) if kind.endswith("X") else 1
        left, right = stream.argument(), stream.argument()
        inside = stream.argument() if kind.endswith("X") else _text("#1")
        shifted = [
            t._replace(text=str(int(t.text) + 2)) if k and inside[k - 1].text == "#" else t
            for k, t in enumerate(inside)
            if t.text in "1234567" or not k or inside[k - 1].text != "#"
        ]
        body = [*_text(r"\left"), *left, *shifted, *_text(r"\right"), *right]
        macro = Macro(body, [_STAR, Parameter("d", "[]"), *[_MANDATORY] * count])
    elif kind.endswith("DocumentCommand"):
        specified, body = _specified(Stream(stream.argument())), stream.argument()
        macro = None if specified is None else Macro(body, specified)
    else:
        parameters = _counted(stream)
        macro = Macro(stream.argument(), parameters)
    if name.startswith("\\") and not (kind.lower().startswith("provide") and name in known):
        yield name, macro


def _text(text: str) -> list[Token]:
    return list(tokenize(text, ""))


def _counted(stream: Stream) -> list[Parameter]:
    """LaTeX's `[2][default]`."""
    digits = "".join(token.text for token in stream.optional() or ()).strip()
    parameters = [_MANDATORY] * (int(digits) if re.fullmatch("[0-9]", digits) else 0)
    if parameters and (default := stream.optional()) is not None:
        parameters[0] = Parameter("d", "[]", default)
    return parameters


def _delimited(stream: Stream) -> Macro | None:
    r"""What follows `\def\name`, as in `[#1]#2{body}`."""
    pattern = [token.text for token in stream.until("{") if token.text != " "]
    body = stream.until("}")
    lead, *rest = "\0".join(pattern).split("#")
    marks = [part.strip("\0").split("\0")[1:] for part in rest]
    opening = lead.strip("\0")
    if "\0" in opening or (opening and not (marks and marks[0])):
        return None
    parameters = [Parameter("u", mark) if mark else _MANDATORY for mark in marks]
    if opening:
        parameters[0] = Parameter("d", (opening, marks[0][0]))
    if any(len(mark) > 1 for mark in marks):
        # As in \def\be#1\ee{...}, one token may end an argument; more are not followed.
        return None
    return Macro(body, parameters)


def _specified(letters: Stream) -> list[Parameter] | None:
    """The parameters of an xparse command."""
    parameters = []
    while letters.peek():
        letter = letters.single().text
        if letter in "ms":
            parameters.append(_MANDATORY if letter == "m" else _STAR)
        elif letter == "t":
            parameters.append(Parameter("t", [letters.single().text]))
        elif letter.lower() in "ogdr":
            usual = {"o": "[]", "g": "{}"}.get(letter.lower())
            marks = usual or (letters.single().text, letters.single().text)
            default = letters.argument() if letter.isupper() else None
            parameters.append(Parameter("d", marks, default))
        elif letter not in "+!":
            return None
    return parameters
