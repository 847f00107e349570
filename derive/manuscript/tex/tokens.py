"""The text of one file as TeX's tokens, each with its place."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker

from derive.manuscript.steps import Place

PARAGRAPH = r"\par"
_VERBATIM = (
    r"[BL]?[vV]erbatim\*?|lstlisting|minted|comment|alltt|filecontents\*?|luacode\*?|CCSXML"
    r"|(?:py|sympy|sage)(?:code|console|block|verbatim|silent)|python|Sinput|Soutput"
)
_LITERAL = re.compile(
    rf"\\begin\s*\{{({_VERBATIM})\}}|\\(?:verb\*?|lstinline)([^\sA-Za-z{{\[]).{{0,500}}?\2"
    r"|\\(?:url|href|path)\{[^{}\n]*\}"
)
_PLAIN = re.compile(r"(\s+)|[A-Za-z]+|\\[A-Za-z]*@[A-Za-z@]*|\\\Z|\$|[^\\%]")
_DIRECTIVE = re.compile(r"[%\s]*derive:\s*(.*)")


class Token(NamedTuple):
    """A command, a word, a space or another character. A comment to `derive` starts with `%`."""

    text: str
    place: Place
    depth: int = 0  # the macros that it came out of; negative if it is never to be expanded

    @property
    def is_command(self) -> bool:
        return self.text[0] == "\\"


def tokenize(text: str, file: str) -> Iterator[Token]:
    """Without comments and verbatim text. Lines end in `\\n`."""
    walker = LatexWalker(text, tolerant_parsing=True)
    state = walker.make_parsing_state()
    position, place, silent = 0, Place(file, 1), True
    unended: set[str] = set()
    while position < len(text):
        start, spelled = position, ""
        if plain := _PLAIN.match(text, position):
            position, spelled = plain.end(), plain[0]
            if plain[1]:
                at_start = start == 0 or text[start - 1] == "\n"
                blank = spelled.count("\n") + at_start > 1
                spelled = PARAGRAPH if blank else "" if silent else " "
        elif (literal := _LITERAL.match(text, position)) and literal[1] not in unended:
            end = text.find(f"\\end{{{literal[1]}}}", position) if literal[1] else literal.end()
            if end < 0:
                unended.add(literal[1])
            position = max(end, literal.end())
        else:
            found = walker.get_token(position, environments=False, parsing_state=state)
            if found.tok == "comment":
                position = text.find("\n", position) + 1 or len(text)
                directive = _DIRECTIVE.match(found.arg)
                spelled = f"%{directive[1].strip()}" if directive else ""
            else:
                name = re.sub(r"(?<=.)[^A-Za-z].*", "", found.arg, flags=re.S)
                name = found.arg[1] if found.tok.startswith("mathmode") else name
                position += 1 + len(name)
                spelled = "\\" + (" " if name.isspace() else name)
        if spelled:
            yield Token(spelled, place)
        silent = not spelled or spelled[0] == "%" or (spelled[0] == "\\" and spelled[-1].isalpha())
        if lines := text.count("\n", start, position):
            place = Place(file, place.line + lines)


def spelled(tokens: Iterable[Token]) -> str:
    """The tokens as text again, on one line."""
    parts = (t.text + " " * (t.is_command and t.text[-1].isalpha()) for t in tokens)
    return re.sub(r" +(?=[ ^_{}()\[\],\\]|\Z)", "", "".join(p for p in parts if p[0] != "%"))


def partners(tokens: Sequence[Token]) -> dict[int, int]:
    """For the place of each `{` that is closed, that of its `}`."""
    found, opened = {}, []
    for place, token in enumerate(tokens):
        if token.text == "{":
            opened.append(place)
        elif token.text == "}" and opened:
            found[opened.pop()] = place
    return found
