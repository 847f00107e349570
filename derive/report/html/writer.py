"""Prose as HTML. Formulas become MathML, and everything else is escaped."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from html import unescape

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from derive.core.term import Term
from derive.report import formulas
from derive.report.latex.layout import Layout
from derive.report.latex.measure import width
from derive.report.latex.printer import printer
from derive.report.latex.writer import TOO_LONG, needs_display
from derive.report.prose import (
    Break,
    Code,
    Digits,
    Display,
    Handwritten,
    Item,
    Lead,
    Piece,
    Prose,
    Ref,
    Written,
    leading_mark,
    merged,
    title_of,
)

ROOM = 470  # points of a line of formulas; a narrower screen scrolls them
WIDE = 170  # points, past which a formula in a sentence may have to scroll on a phone


@dataclass(frozen=True)
class Writer:
    """`anchors` and `names` are those of the claims and equations that can be linked."""

    anchors: Mapping[str, str]
    names: Mapping[str, str]
    taken: frozenset[str]

    def write(self, prose: Prose) -> Markup:
        return self._passage(prose, Layout(self.taken))

    def line(self, prose: Prose) -> Markup:
        """Prose with no displays, for a heading or a cell."""
        return Markup().join(map(self._inline, merged(prose))).strip()

    def reference(self, id: str) -> Markup:
        name = self.names.get(id) or title_of(id)
        link = Markup('<a href="#{}">{}</a>')
        return link.format(self.anchors[id], name) if id in self.anchors else escape(name)

    def _passage(self, prose: Prose, layout: Layout) -> Markup:
        rest, parts = merged(prose), []
        while rest:
            piece = rest.pop(0)
            if isinstance(piece, Term | Written):
                term = piece if isinstance(piece, Term) else piece.term
                piece = Display(term) if needs_display(term, ROOM) else piece
            if isinstance(piece, Display) and not formulas.too_long(piece.term):
                parts.append(_display(layout.rows(piece.term, ROOM), leading_mark(rest), piece.tag))
            elif isinstance(piece, Item):
                item = Markup('<div class="item"><em>{}</em> {}</div>')
                parts.append(item.format(piece.label, self._passage(piece.body, layout)))
            elif isinstance(piece, Break):
                parts.append(Markup('<div class="gap"></div>'))
            else:
                parts.append(self._inline(piece))
        return Markup().join(parts).strip()

    def _inline(self, piece: Piece) -> Markup:
        if isinstance(piece, str):
            return escape(piece)
        if isinstance(piece, Ref):
            return self.reference(piece.id)
        if isinstance(piece, Code):
            return Markup("<code>{}</code>").format(piece.text)
        if isinstance(piece, Lead):
            return Markup("<em>{}</em>").format(piece.text)
        if isinstance(piece, Item):
            return Markup(" {} {}").format(piece.label, self.line(piece.body))
        if isinstance(piece, Break):
            return Markup(" ")
        if isinstance(piece, Digits):
            return mathml(re.sub(r"e\+?(-?\d+)", r" \\times 10^{\1}", piece.text))
        if isinstance(piece, Handwritten):
            return mathml(piece.text)
        if formulas.too_long(term := piece if isinstance(piece, Term) else piece.term):
            return escape(f"[{TOO_LONG}]")
        decimals = piece.decimals if isinstance(piece, Written) else formulas.decimals(term)
        text = printer(decimals, inline=True).script(term)
        wrapper = Markup('<span class="wide">{}</span>' if width(text) > WIDE else "{}")
        return wrapper.format(mathml(text))


def _display(rows: list[list[str]], mark: str, tag: str) -> Markup:
    """The rows after the first define the parts that had to be named."""
    blocks = []
    for place, row in enumerate(rows):
        end = mark if place == len(rows) - 1 else ","
        lines = [mathml(line, True) for line in (*row[:-1], row[-1] + end)]
        number = Markup('<span class="tag">({})</span>').format(tag) if tag and not place else ""
        block = Markup('{}<div class="display"><div>{}</div>{}</div>')
        blocks.append(block.format("where" * (place == 1), Markup().join(lines), number))
    return Markup().join(blocks)


@lru_cache(maxsize=1 << 14)
def mathml(latex: str, display: bool = False) -> Markup:
    """The LaTeX is our printer's, or an author's that `handwritten.is_safe` has passed."""
    plain = re.sub(r"\\displaystyle |\[2ex\]|^\{\}", "", latex)
    body = convert(plain, display="block" if display else "inline").partition(">")[2]
    body = re.sub(r"&#x[0-9A-Fa-f]+;", lambda match: str(escape(unescape(match[0]))), body)
    # A browser would stretch a plain bracket to the height of all that stands beside it.
    tight = r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>'
    body = re.sub(r"<m[io]>([/|⌊⌋⌈⌉])</m[io]>", tight, body)
    body = re.sub(r"<mi>([⟹⟺])</mi>", r"<mo>\1</mo>", body)
    body = re.sub(r"<mo>([.,;])</mo>(?=</mrow></math>)", r"<mtext>\1</mtext>", body)
    return Markup(('<math display="block">' if display else "<math>") + body)
