"""TeX's and LaTeX's conditionals. Where a value is not known, both branches are read."""

import re

from derive.manuscript.tex.macros import NO_VALUE, TRUE
from derive.manuscript.tex.stream import Stream, Unclosed

_XPARSE = re.compile(r"\\If(NoValue|Value|Boolean)(TF|T|F)")
_PRIMITIVE = re.compile(r"\\if(?:x|num|dim|odd|case|cat|[hv]mode|defined|csname|@.*)?")


class Conditionals:
    def __init__(self) -> None:
        self.switches = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        self.open: list[bool] = []  # for each, whether its first branch was chosen

    def follow(self, name: str, stream: Stream) -> bool:
        """Carry out a command, if it is one of these."""
        return self.with_arguments(name, stream) or self.primitive(name, stream)

    def with_arguments(self, name: str, stream: Stream) -> bool:
        if test := _XPARSE.fullmatch(name):
            value = stream.word()
            holds = {"NoValue": value == NO_VALUE, "Value": value != NO_VALUE}.get(
                test[1], value == TRUE
            )
            branches = {letter: stream.argument() for letter in test[2]}
            stream.push(branches.get("T" if holds else "F", []))
        elif name in (r"\ifstrempty", r"\ifblank"):
            choose(stream, not stream.word())
        elif name in (r"\setboolean", r"\setbool"):
            switch, value = stream.word(), stream.word()
            self.switches[rf"\if{switch}"] = value == "true"
        elif name == r"\ifthenelse":
            if (known := self.value(stream.word())) is not None:
                choose(stream, known)
        elif name == r"\mathchoice":
            stream.push([stream.argument() for _ in range(4)][0])
        else:
            return False
        return True

    def value(self, test: str) -> bool | None:
        if switch := re.fullmatch(r"\\boolean\{(\w+)\}", test):
            return self.switches.get(rf"\if{switch[1]}")
        if empty := re.fullmatch(r"\\isempty\{(.*)\}|\\equal\{(.*)\}\{\}", test):
            return not (empty[1] or empty[2])
        return None

    def primitive(self, name: str, stream: Stream) -> bool:
        setting = re.fullmatch(r"\\(.+)(true|false)", name)
        if name == r"\newif":
            self.switches[stream.word()] = False
        elif setting and rf"\if{setting[1]}" in self.switches:
            self.switches[rf"\if{setting[1]}"] = setting[2] == "true"
        elif name in self.switches:
            if self.switches[name] or self.skip(stream, r"\else"):
                self.open.append(self.switches[name])
        elif _PRIMITIVE.fullmatch(name):
            self.open.append(False)
            return False  # so that a formula which holds it is unread
        elif name == r"\else" and self.open[-1:] == [True]:
            self.open.pop()
            self.skip(stream, r"\fi")
        elif name == r"\fi" and self.open:
            self.open.pop()
        else:
            return False
        return True

    def skip(self, stream: Stream, stop: str) -> bool:
        r"""Pass over a branch, and say whether `stop` came before its `\fi`."""
        depth = 0
        for place in range(len(stream.waiting) - 1, -1, -1):
            text = stream.waiting[place].text
            if depth == 0 and text in (stop, r"\fi"):
                del stream.waiting[place:]
                return text == stop
            depth += bool(text in self.switches or _PRIMITIVE.fullmatch(text)) - (text == r"\fi")
        raise Unclosed(r"a `\fi` is missing")


def choose(stream: Stream, first: bool) -> None:
    """Keep one of the next two arguments."""
    stream.push((stream.argument(), stream.argument())[not first])
