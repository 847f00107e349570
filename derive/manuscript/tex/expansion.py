"""A whole manuscript as one list of tokens, with its files read in and its macros expanded."""

import os
import re
from contextlib import suppress
from pathlib import Path

from derive.core.errors import InputError
from derive.manuscript import limits
from derive.manuscript.steps import Place, Problem
from derive.manuscript.tex.conditionals import Conditionals, choose
from derive.manuscript.tex.files import Files
from derive.manuscript.tex.macros import DEFINERS, Macro, definitions
from derive.manuscript.tex.stream import Stream, Unclosed
from derive.manuscript.tex.tokens import PARAGRAPH, Token, tokenize
from derive.syntax.source import quoted

BROKEN = r"\unexpandable"  # stands for a macro that could not be expanded
_INPUTS = re.compile(r"\\(?:input|include|subfile(?:include)?|InputIfFileExists|(?:sub)?import)")
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty"}
_PACKAGES |= {r"\documentclass": ".cls", r"\LoadClass": ".cls"}
# A class may restyle these, but they keep their meaning.
_KEPT = re.compile(
    r"\\(?:begin|end|par|item|label|(?:eq|c|C|auto)?ref|(?:sub)*section|chapter|footnote|caption"
    r"|left|right|[bB]igg?[lrm]?|[dt]?frac|sqrt|text|nonumber|notag|q?quad|csname|[][()\\,;!]"
    r"|(?:begin|end)\{(?:document|equation|align|eqnarray|gather|multline|cases|proof)\*?\})"
)
# Pictures, and files that come with TeX.
_NOT_TEXT = re.compile(
    r".*\.(?:pgf|tikz|pdf_tex|eps_tex|pdf_t|pstex_t|bbl|toc|ind|aux|clo|cfg)"
    r"|(?:glyphtounicode|epsf|xy|xypic|amssym|pictex|psfig|tcilatex)(?:\.\w+)?"
)
_UNCLOSED = 30  # arguments without an end, each of which is sought far ahead


class Expansion:
    """In `tokens`, the start or the end of an environment is one token, as `\\begin{align}`."""

    def __init__(self, main: Path) -> None:
        self.files, self.macros = Files(main), dict[str, Macro]()
        self.tokens: list[Token] = []
        self.problems: list[Problem] = []
        self.conditionals = Conditionals()
        self.open: list[Path] = []
        self.loaded: set[str] = set()  # packages, and files that TeX itself would write
        self.documents = self.produced = self.unclosed = 0
        self.ended = False
        try:
            self.read(main)
        except InputError as error:
            raise InputError(f"cannot read {main}: {error}") from None

    def read(self, path: Path, style: bool = False) -> None:
        """Of a style file only the definitions count."""
        stream = Stream(self.files.tokens(path))
        self.open.append(path)
        self.run(stream, self.tokens, style)
        self.open.pop()

    def run(self, stream: Stream, output: list[Token], style: bool = False) -> None:
        waiting, outermost, start, kept = stream.waiting, None, self.produced, len(output)
        while waiting and not self.ended:
            token = waiting.pop()
            if not token.is_command or token.depth < 0:
                if not style:
                    output.append(token)
                continue
            if outermost is None or (token.depth == 0 and len(waiting) <= outermost[1]):
                outermost, start, kept = (token, len(waiting)), self.produced, len(output)
            try:
                if token.depth > limits.MACRO_DEPTH or self.produced - start > limits.MACRO_TOKENS:
                    call, rest = outermost
                    del waiting[rest:], output[kept:]
                    waiting[:] = (t for t in waiting if t.depth <= 0)
                    self.macros[call.text] = Macro([Token(BROKEN, call.place, -1)])
                    token, outermost = call, None
                    raise InputError("it expands without end")
                if (found := self.command(token, stream, style)) and not style:
                    output.append(found)
            except InputError as error:
                self.unclosed += isinstance(error, Unclosed) and not style
                if not style:
                    self.complain(token.place, f"{quoted(token.text)} is not expanded: {error}")
                    output.append(token._replace(text=BROKEN))
                if self.unclosed > _UNCLOSED or self.produced > limits.ALL_MACRO_TOKENS:
                    self.complain(token.place, "after so many faults the rest is not read")
                    self.ended = True

    def expanded(self, text: str, place: Place) -> list[Token]:
        """Further text, with the manuscript's macros."""
        tokens: list[Token] = []
        self.ended = False
        given = [
            t._replace(place=place) for t in tokenize(text, "") if not _INPUTS.fullmatch(t.text)
        ]
        self.run(Stream(given), tokens)
        return tokens

    def complain(self, place: Place, message: str) -> None:
        self.problems.append(Problem(place, message))

    def command(self, token: Token, stream: Stream, style: bool) -> Token | None:
        """Carry a command out, or return it if it is for the reader."""
        name = token.text
        if name in (r"\begin", r"\end") and stream.peek() == "{":
            name += f"{{{stream.word()}}}"
        if name in self.macros and not style:
            body = self.macros[name].expand(stream, token)
            self.produced += len(body) + 1
            if self.produced > limits.ALL_MACRO_TOKENS:
                raise InputError(f"macros may give {limits.ALL_MACRO_TOKENS:,} tokens in all")
            stream.push(body)
            return token._replace(text=name) if name.endswith("}") and not body else None
        if DEFINERS.fullmatch(name):
            self.define(token, stream)
        elif name in _PACKAGES:
            self.package(name, stream)
        elif _INPUTS.fullmatch(name):
            self.include(token, stream, style)
        elif name == r"\endinput":
            stream.waiting.clear()
        elif name in (r"\Opensolutionfile", r"\includeonly"):
            self.loaded.add(stream.word() if name[1] == "O" else "")
        elif name.endswith("{document}"):
            if style:
                stream.waiting.clear()
                return None
            self.documents += 1 if name.startswith(r"\begin") else -1
            self.ended = self.documents == 0
            return token._replace(text=name)
        elif name == r"\IfFileExists":
            exists = False
            with suppress(InputError):
                exists = self.find(self.file_name(stream), ".tex") is not None
            choose(stream, exists)
        elif not self.conditionals.follow(name, stream):
            return token._replace(text=name)
        return None

    def define(self, token: Token, stream: Stream) -> None:
        for name, macro in definitions(token, stream, self.macros):
            if _KEPT.fullmatch(name):
                continue
            if macro is None or any(t.is_command and "@" in t.text for t in macro.body):
                self.macros.pop(name, None)
            else:
                self.macros[name] = macro

    def file_name(self, stream: Stream) -> str:
        if stream.peek() == "{":
            given = stream.argument()
        else:
            given = [stream.single()]
            while stream.waiting and re.fullmatch(r"[\w./-]+", stream.waiting[-1].text):
                given.append(stream.waiting.pop())
        name: list[Token] = []
        self.run(Stream([t for t in given if not _INPUTS.fullmatch(t.text)]), name)
        return "".join(token.text for token in name if token.text[0] != "%").strip().strip('"')

    def find(self, name: str, suffix: str) -> Path | None:
        return self.files.find(name, suffix, (path.parent for path in reversed(self.open)))

    def package(self, command: str, stream: Stream) -> None:
        """A package that is not beside the manuscript is taken to come with TeX."""
        options = "".join(token.text for token in stream.optional() or ())
        for name in map(str.strip, self.file_name(stream).split(",")):
            suffix = _PACKAGES[command]
            if (name, suffix) == ("subfiles", ".cls") and not self.documents:
                name, suffix = options, ".tex"
            if name + suffix not in self.loaded and len(self.open) < limits.FILE_DEPTH:
                self.loaded.add(name + suffix)
                try:
                    path = self.find(name, suffix) or self.files.styles.get(name + suffix)
                    if path and path.suffix == suffix:
                        self.read(path, style=True)
                except InputError as error:
                    place = (
                        stream.waiting[-1].place if stream.waiting else Place(str(self.open[-1]), 1)
                    )
                    self.complain(place, f"cannot read {quoted(name + suffix)}: {error}")

    def include(self, token: Token, stream: Stream, style: bool) -> None:
        stream.take("*")
        name = self.file_name(stream)
        if token.text.endswith("import"):
            name = os.path.join(name, self.file_name(stream))
        ignored = stream.peek() == "%ignore" and stream.waiting[-1].place == token.place
        if ignored or name in self.loaded or _NOT_TEXT.fullmatch(name):
            return
        try:
            path = self.find(name, ".tex")
            if path is None:
                if style or token.text == r"\InputIfFileExists":
                    return
                raise InputError("there is no such file")
            if any(path.samefile(other) for other in self.open):
                raise InputError("it is already being read, so the files form a circle")
            if len(self.open) >= limits.FILE_DEPTH:
                raise InputError(f"files are nested more than {limits.FILE_DEPTH} deep")
            self.tokens += [token._replace(text=PARAGRAPH)] * (token.text != r"\input")
            self.read(path, style)
        except InputError as error:
            self.complain(token.place, f"cannot read {quoted(name)}: {error}")
            self.ended = self.files.count > limits.FILES
