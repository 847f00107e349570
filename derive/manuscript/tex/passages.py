"""The formulas of a manuscript, each with the words around it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from derive.manuscript import limits
from derive.manuscript.steps import Place, Problem
from derive.manuscript.tex.tokens import PARAGRAPH, Token, partners, spelled

_DISPLAY = re.compile(
    r"\\begin\{((?:equation|x?x?align(?:at)?|flalign|(?:IEEE|sub)?eqnarray|gather|multline"
    r"|displaymath|dmath|empheq|(?:sub)?numcases)\*?)\}"
)
_PICTURE = re.compile(r"\\begin\{(tikzpicture|pspicture|picture|thebibliography|algorithmic)\}")
_APART = re.compile(  # what is said inside these does not hold outside
    r"\\(begin|end)\{(?:eg|ex(?:ample|ercise|mp|am)?|problem|question|remark|figure|table|truefalse)s?\*?\}"
)
_REACH = 400  # characters of a sentence, on each side of a formula
_HEADINGS = {r"\chapter": 0, r"\part": 0, r"\section": 1, r"\subsection": 2}
_NOTES = re.compile(
    r"\\(?:footnote|footnotetext|sidenote|marginpar|marginnote|endnote|thanks|todo)"
)
_REFERENCES = re.compile(r"\\(?:eq|c|C|auto|v)?ref")
_UNSEEN = re.compile(r"\\(?:label|index|cite[a-z]*|includegraphics|[hv]space|sout|st)")
_ENDS_SENTENCE = re.compile(
    r"(?<!\b[a-z]\.[a-z])(?<!\b[Ee]q)(?<!\b[Ee]qs)(?<!\bcf)(?<!resp)[.!]\s|(?<=\?)\s|\0\s*(?=[A-Z][a-z])"
)


@dataclass
class Passage:
    """A formula. In `before` and `after`, the rest of its sentence, `$` stands for another,
    and `#` for a reference."""

    tokens: Sequence[Token]
    place: Place
    environment: str  # empty in a line of text
    part: tuple[int, ...]  # counts chapters, sections and subsections
    paragraph: int
    aside: int  # the example or exercise that holds it, or 0
    before: str = ""
    after: str = ""
    sentence: int = 0
    earlier: str = ""  # the sentence before its own
    later: str = ""  # the two sentences after its own
    posed: bool = False  # in a question, whose answer may be no
    cited: list[str] = field(default_factory=list)
    fault: str = ""  # why it cannot be read
    ignored: bool = False
    directive: str = ""  # `assume` or `function`, if it comes from a comment


class _Reference(NamedTuple):
    label: str


class Passages:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.found = tokens, list[Passage]()
        self.partners = partners(tokens)
        self.problems: list[Problem] = []
        self.part, self.paragraph, self.sentences = [0, 0, 0], 0, 0
        self.unended: set[str] = set()
        self.asides: list[int] = []
        self.prose: list[str | Passage | _Reference] = []
        self.notes: list[range] = []
        self.ignoring = self.off = self.posing = False
        texts = [token.text for token in tokens]
        start = texts.index(r"\begin{document}") if r"\begin{document}" in texts else 0
        for token in tokens[:start]:
            if token.text[0] == "%":
                self.comment(token)
        self.scan(range(start, len(tokens)))

    def scan(self, span: range) -> None:
        place, braces = span.start, list[Token]()
        while place < span.stop:
            token = self.tokens[place]
            if token.text == "{":
                braces.append(token)
            elif token.text == "}" and not (braces and braces.pop()):
                self.complain(token.place, "this `}` closes nothing")
            place = self.step(token, place + 1)
        for brace in braces[:1]:
            self.complain(brace.place, "this `{` is never closed")
        self.end_paragraph()

    def complain(self, place: Place, message: str) -> None:
        self.problems.append(Problem(place, message))

    def text(self, place: int) -> str:
        return self.tokens[place].text if place < len(self.tokens) else ""

    def group(self, place: int) -> range:
        """The inside of the braces that open here; empty if none do."""
        if place not in self.partners:
            return range(place, place - 1)
        return range(place + 1, self.partners[place])

    def step(self, token: Token, place: int) -> int:
        """Take what starts with this token, and return the place after it."""
        text = token.text
        if text == "$":
            double = self.text(place) == "$"
            return self.formula(token, place + double, "$", "$$" if double else "")
        if text[0] == "%":
            self.comment(token)
        elif not token.is_command:
            self.prose.append(" " if text == "~" else "" if text in "{}#" else text)
        elif text in (r"\[", r"\(", r"\begin{math}"):
            closing = {r"\[": r"\]", r"\(": r"\)"}.get(text, r"\end{math}")
            return self.formula(token, place, closing, "$$" if text == r"\[" else "")
        elif display := _DISPLAY.fullmatch(text):
            return self.formula(token, place, rf"\end{{{display[1]}}}", display[1].rstrip("*"))
        elif picture := _PICTURE.fullmatch(text):
            if picture[1] not in self.unended:
                later = range(place, len(self.tokens))
                if end := next((k for k in later if self.text(k) == rf"\end{{{picture[1]}}}"), 0):
                    return end
                self.unended.add(picture[1])
        elif text == r"\ensuremath" or _NOTES.fullmatch(text) or _UNSEEN.fullmatch(text):
            inside = self.group(place)
            if text == r"\ensuremath":
                self.add(token, self.tokens[inside.start : inside.stop], "")
            self.notes += [inside] * bool(
                inside and _NOTES.fullmatch(text) and len(self.asides) < 9
            )
            return inside.stop + 1
        elif _REFERENCES.fullmatch(text):
            inside = self.group(place)
            names = spelled(self.tokens[inside.start : inside.stop]).split(",")
            self.prose += [_Reference(name.strip()) for name in names]
            return inside.stop + 1
        else:
            self.structure(text)
            if text in _HEADINGS:
                return self.group(place + (self.text(place) == "*")).stop + 1
        return place

    def structure(self, text: str) -> None:
        aside = _APART.fullmatch(text.lower())
        # A blank line before a display does not end the sentence that leads to it.
        if aside or text in _HEADINGS or text == r"\item" or (text == PARAGRAPH and self.stopped()):
            self.end_paragraph()
        elif text.startswith((r"\begin", r"\end")) and "subequations" not in text:
            self.prose.append(". " if self.stopped() else " ")
        else:
            self.prose.append(" ")
        if aside:
            self.posing = aside[1] == "begin" and bool(re.search("true|question", text))
            self.asides = (
                [*self.asides, self.paragraph] if aside[1] == "begin" else self.asides[:-1]
            )
        for level in range(_HEADINGS.get(text, 3), 3):
            self.part[level] += 1

    def stopped(self) -> bool:
        last = next((p for p in reversed(self.prose) if p not in (" ", "")), ".")
        return _worded(last).strip().endswith((".", "?", "!", ")"))

    def comment(self, token: Token) -> None:
        word, _, rest = token.text[1:].partition(" ")
        if word == "ignore":
            last = self.found[-1] if self.found else None
            if last and last.tokens and last.tokens[-1].place == token.place:
                last.ignored = True
            else:
                self.ignoring = True
        elif word in ("off", "on"):
            self.off = word == "off"
        elif word in ("assume", "function") and rest.strip():
            self.found.append(self.passage([token._replace(text=rest)], token.place, ""))
            self.found[-1].directive = word
        else:
            known = "ignore, off, on, assume CONDITION or function NAME"
            self.complain(token.place, f"after `% derive:` write {known}")

    def passage(self, tokens: Sequence[Token], place: Place, environment: str) -> Passage:
        aside = self.asides[0] if self.asides else 0
        return Passage(tokens, place, environment, tuple(self.part), self.paragraph, aside)

    def formula(self, opening: Token, start: int, closing: str, environment: str) -> int:
        """One that is never closed ends with its paragraph."""
        depth, first, end = 0, None, start
        while (text := self.text(end)) and end - start <= limits.FORMULA_TOKENS:
            if text == closing and (depth <= 0 or closing != "$"):
                break
            if (
                text in _HEADINGS
                or _DISPLAY.fullmatch(text)
                or (text == PARAGRAPH and (len(closing) < 3 or not self.closes(end, closing)))
            ):
                break
            first = end if text == closing and first is None else first
            depth += (text == "{") - (text == "}")
            end += 1
        fault = ""
        if text != closing and first is not None:
            end, fault = first, "its braces are unbalanced"
        elif text != closing:
            fault = (
                f"it has no `{closing}` within {limits.FORMULA_TOKENS:,} tokens of its paragraph"
            )
        elif depth:
            fault = "its braces are unbalanced"
        self.add(opening, self.tokens[start:end], environment).fault = fault
        if fault:
            self.complain(opening.place, f"this formula is not read: {fault}")
        if self.text(end) != closing:
            return end
        return end + 1 + (closing == "$" and bool(environment) and self.text(end + 1) == "$")

    def closes(self, start: int, closing: str) -> bool:
        """Whether an environment ends before another display starts."""
        texts = (token.text for token in self.tokens[start : start + limits.FORMULA_TOKENS])
        ends = (t for t in texts if t in (closing, r"\[") or _DISPLAY.fullmatch(t))
        return next(ends, "") == closing

    def add(self, opening: Token, tokens: Sequence[Token], environment: str) -> Passage:
        for token in tokens:
            if token.text[0] == "%" and token.text != "%ignore":
                self.comment(token)
        passage = self.passage(tokens, opening.place, environment)
        passage.ignored = self.off or (self.ignoring and bool(environment))
        self.ignoring &= not environment
        self.found.append(passage)
        self.prose.append(passage)
        return passage

    def end_paragraph(self) -> None:
        """Give each formula its sentence. Footnotes come afterwards, so as not to cut one."""
        passages = iter([p for p in self.prose if isinstance(p, Passage)])
        references = iter([p.label for p in self.prose if isinstance(p, _Reference)])
        sentences = _ENDS_SENTENCE.split("".join(map(_worded, self.prose)))
        for place, sentence in enumerate(sentences):
            plain = " ".join(sentence.replace("\0", "").split())
            cited = [next(references) for _ in range(plain.count("#"))][:20]
            later = ". ".join(each[:_REACH] for each in sentences[place + 1 : place + 3])
            self.sentences += 1
            for at in (dollar.start() for dollar in re.finditer(r"\$", plain)):
                passage = next(passages)
                passage.before = plain[max(at - _REACH, 0) : at]
                passage.earlier = sentences[place - 1][-_REACH:] if place else ""
                passage.after = plain[at + 1 : at + _REACH]
                passage.sentence, passage.later, passage.cited = self.sentences, later, cited
                passage.posed = self.posing or "?" in plain[-1] + spelled(passage.tokens[-6:])
        self.prose, notes, self.notes = [], self.notes, []
        self.paragraph += 1
        for note in notes:
            self.asides.append(self.paragraph)
            self.scan(note)
            self.asides = self.asides[:-1]


def _worded(piece: str | Passage | _Reference) -> str:
    """A display may hold its sentence's full stop, or be followed by a new one without any."""
    if not isinstance(piece, Passage):
        return piece if isinstance(piece, str) else "#"
    unseen = r"\\(?:label|tag|end)\*?\{[^{}]*\}|\\no(?:number|tag)|\\\W|\\right ?\."
    if re.search(r"\.[\s}]*\Z", re.sub(unseen, "", spelled(piece.tokens[-40:]))):
        return "$. "
    return "$\0 " if piece.environment else "$"
