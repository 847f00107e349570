"""A figure as the page's template needs it: curves for an SVG, and words to place around it."""

from fractions import Fraction

from derive.report.html.writer import Writer
from derive.report.latex.axes import Axis
from derive.report.record.exhibits import Drawn
from derive.report.sampling import Stroke


def figure(drawn: Drawn, writer: Writer) -> dict[str, object]:
    """Places are percentages, from the left and from the top."""
    declared, found = drawn.declared, drawn.plot
    across, up = Axis.between(*declared.span), Axis.between(*drawn.heights)

    def left(x: Fraction) -> str:
        return f"{float(100 * (x - across.low) / (across.high - across.low)):.2f}"

    def top(y: Fraction) -> str:
        share = (up.high - y) / (up.high - up.low)
        return f"{float(100 * share) if abs(share) < 10 else 1000 if share > 0 else -1000:.2f}"

    def path(strokes: list[Stroke]) -> str:
        lines = ([f"{left(x)},{top(found.base + Fraction(y))}" for x, y in s] for s in strokes)
        return "".join("M" + " ".join(points) for points in lines)

    def words(text: str) -> str:
        return writer.line(drawn.words(text))

    alone = len(declared.curves) == 1
    return {
        "name": drawn.name,
        "caption": writer.line(drawn.caption),
        "x": writer.line([declared.x]),
        "y": words(declared.y or (next(iter(declared.curves)) if alone else "")),
        "x_ticks": {left(value): text for value, text in across.values().items()},
        "y_ticks": {top(value): text for value, text in up.values().items()},
        "curves": [
            {
                "legend": "" if alone else words(name),
                "path": path(found.curves[name]),
                "steps": path(found.steps[name]),
                "style": style,
            }
            for name, style in drawn.styles.items()
        ],
        "marks": sorted((float(left(x)), words(name)) for name, x in found.marks.items()),
        "labels": [
            (left(x), top(y), words(name))
            for name, (x, y) in drawn.labels.items()
            if x in across and y in up
        ],
    }
