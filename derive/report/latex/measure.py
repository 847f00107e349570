"""The size of LaTeX in Computer Modern at 10 points: a formula's width to a few percent."""

import math
import re
from functools import lru_cache

_TOKEN = re.compile(r"\\(?:begin|end)\{cases\}|\\text\{[^{}]*\}|\\[A-Za-z]+|\\.|\S")
_LOWER = (
    "5.3 4.3 4.3 5.2 4.7 6 5.1 5.8 3.4 4.7 5.5 3.2 8.8 6 4.8 5 4.8 4.8 4.7 3.6 5.7 5.2 7.4 5.7 "
    "5.3 5.1"
)
_WIDTHS = {
    **dict(zip("abcdefghijklmnopqrstuvwxyz", map(float, _LOWER.split()), strict=True)),
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZ", 8.0),
    **dict.fromkeys("0123456789/*", 5.0),
    **dict.fromkeys("()", 3.9),
    **dict.fromkeys(("[", "]", ".", "|", r"\lvert", r"\rvert"), 2.8),
    **dict.fromkeys((r"\lfloor", r"\rfloor", r"\lceil", r"\rceil", ","), 4.5),
    **dict.fromkeys((r"\min", r"\max", r"\exp", r"\log", r"\lim", r"\sum"), 18.0),
    **dict.fromkeys((r"\sin", r"\cos", r"\prod", r"\int"), 16.0),
    **dict.fromkeys((r"\arccos", r"\arctan"), 31.0),
    **dict.fromkeys((r"\implies", r"\iff"), 29.0),
    **dict.fromkeys((r"\left", r"\right"), 3.5),
    **{"M": 10.8, "W": 10.8, "I": 5.2, r"\,": 1.7, "\\ ": 3.4, r"\infty": 10.0, r"\quad": 10.0},
}
_SPACED = {
    **dict.fromkeys(("+", "-", r"\times"), (7.8, 4.5)),
    **dict.fromkeys(("=", "<", ">", r"\le", r"\ge", r"\ne", r"\in", r"\to", ":"), (7.8, 5.6)),
    r"\cdot": (2.8, 4.5),
}
_WRAPPERS = (
    "mathrm mathbf mathcal boldsymbol operatorname tilde hat bar check dot ddot vec underline"
)
_WRAPPING = frozenset("\\" + name for name in _WRAPPERS.split())
_SCRIPT = 0.8  # small glyphs are drawn wider than their size alone suggests


@lru_cache(maxsize=1 << 15)
def width(latex: str) -> float:
    """The width in points, in display style."""
    tokens = _TOKEN.findall(re.sub(r"\\displaystyle|\[2ex\]", "", latex))[::-1]

    def row(scale: float, stops: tuple[str, ...] = ("}",)) -> float:
        total = under = 0.0
        while tokens and tokens[-1] not in stops:
            scripts = []
            while tokens and tokens[-1] in ("^", "_"):
                tokens.pop()
                scripts.append(atom(scale * _SCRIPT) + 0.5)
            if scripts:  # the limits of a sum stand above and below it
                total += max(0.0, max(scripts) - under)
            else:
                under = 14.0 * (tokens[-1] in (r"\sum", r"\lim"))
                total += atom(scale)
        return total

    def atom(scale: float) -> float:
        token = tokens.pop() if tokens else ""
        if token == "{":
            inner = row(scale)
            del tokens[-1:]
            return inner
        if token == r"\frac":
            return max(atom(scale), atom(scale)) + 2.4
        if token == r"\sqrt":
            return atom(scale) + 10 * scale
        if token == r"\begin{cases}":
            return cases(scale)
        if token in _WRAPPING:
            return atom(scale)
        if token in _SPACED:
            glyph, space = _SPACED[token]
            return glyph * scale + (space if scale == 1 else 0)
        return scale * (
            4.6 * (len(token) - 7) if token.startswith(r"\text{") else _WIDTHS.get(token, 5.9)
        )

    def cases(scale: float) -> float:
        columns, column = [0.0, 0.0], 0
        while tokens:
            columns[column] = max(columns[column], row(scale, ("&", "\\\\", r"\end{cases}")))
            stop = tokens.pop() if tokens else ""
            if stop == r"\end{cases}":
                break
            column = int(stop == "&")
        return sum(columns) + 21

    return row(1.0, ())


_DISPLAY = re.compile(r"\\\[(.*?)\\\]|\\begin\{align\*\}(.*?)\\end\{align\*\}", re.S)
_PARAGRAPH = re.compile(r"\n\n|\\(?:begin|end)\{deriveitem\}")
_MARKUP = re.compile(r"\\hyperref\[[^]]*\]|\\[A-Za-z]+|[{}$]")


def height(latex: str, room: float) -> float:
    """Roughly how many lines a passage takes, with its displays."""
    lines = 0.0
    for match in _DISPLAY.finditer(latex):
        rows = (match[1] or match[2] or "").split("\\\\")
        lines += 0.7 + sum(2.2 if re.search(r"\\(frac|sum|int)", row) else 1.25 for row in rows)
    for paragraph in _PARAGRAPH.split(_DISPLAY.sub("\n\n", latex)):
        if parts := paragraph.strip() and paragraph.split("$"):
            words = 4.5 * len(_MARKUP.sub("", "".join(parts[::2])))
            lines += 0.15 + 1.05 * math.ceil((words + sum(map(width, parts[1::2]))) / room)
    return lines
