"""A paper's record as one HTML page, which needs no network and no script."""

from collections import Counter
from collections.abc import Mapping
from itertools import groupby

from derive.core.limits import room_to_print
from derive.core.statement import Verdict
from derive.paper.claim import Role
from derive.report import terminal
from derive.report.documents import templating
from derive.report.html.figures import figure
from derive.report.html.writer import Writer
from derive.report.latex.text import slug
from derive.report.prose import Ref, listed, title_of
from derive.report.record.findings import cross_checks, tally
from derive.report.record.record import Record, Told
from derive.report.words.account import heading_of, verdict_of
from derive.run.mistakes import authors_code


@room_to_print()
def render_page(record: Record, names: Mapping[str, str]) -> str:
    """`names` are the appendix's, so that a claim is called the same in both."""
    paper, claims = record.paper, list(record.claims.values())
    anchors = {id: f"claim:{slug(id)}" for id in record.claims}
    anchors |= {id: anchors[parent] for id, parent in record.parents.items()}
    anchors |= {d.id: f"definition:{slug(name)}" for name, d in record.definitions.items()}
    writer = Writer(anchors, names, frozenset(record.scope))
    line, write = writer.line, writer.write
    counts = Counter(told.result.verdict for told in claims)
    own = [told for told in claims if told.claim.role != Role.OBLIGATION]
    sections = [(t, list(group)) for t, group in groupby(own, lambda told: told.claim.section)]
    if steps := [told for told in claims if told.claim.role == Role.OBLIGATION]:
        sections.append(("Confirmation of the derivations", steps))
    figures = []
    for drawn in record.figures:
        with authors_code(f"figure {drawn.declared.id!r}"):
            figures.append(figure(drawn, writer))
    return templating.render(
        "page.html.j2",
        id=paper.id,
        title=line(record.words(paper.title)),
        plain_title="".join(map(terminal.inline, record.words(paper.title))),
        citation=line([*record.sentence(paper.citation), " ", *record.sentence(paper.source)]),
        tally=line(tally(record.outcome)),
        cross_check=line(cross_checks(record.outcome)),
        findings={
            title: [(line(listed(map(Ref, e.ids), "; ", "; ")), write(e.prose)) for e in entries]
            for title, entries in record.findings.items()
        },
        counts={str(verdict): counts[verdict] for verdict in Verdict if counts[verdict]},
        sections=[
            (line(record.words(title)), [_claim(record, told, writer) for told in group])
            for title, group in sections
        ],
        notation=[list(map(line, row)) for row in record.notation],
        model=list(map(write, record.model)),
        assumptions=write(record.assumptions),
        conventions=[write(record.sentence(text)) for text in paper.conventions],
        definitions=[
            {
                "anchor": anchors[d.id],
                "name": line([d.definition.term]),
                "text": write(d.text),
                "derivation": write(d.derivation(names[d.id].strip("()"))),
            }
            for d in record.definitions.values()
        ],
        tables=[
            (table.name, line(table.caption), [list(map(line, row)) for row in table.cells])
            for table in record.tables
        ],
        figures=figures,
        uncheckable=[
            (title_of(u.id), write(record.sentence(u.text)), write(record.sentence(u.reason)))
            for u in paper.unchecked
        ],
    )


def _claim(record: Record, told: Told, writer: Writer) -> dict[str, object]:
    id, result = told.claim.id, told.result
    return {
        "anchor": writer.anchors[id],
        "name": writer.names.get(id) or title_of(id),
        "id": id if title_of(id) == id else "",
        "verdict": str(result.verdict),
        "graded": verdict_of(result),
        "statement": writer.write([*told.text, " ", *record.recalled(told), *told.statement]),
        "heading": heading_of(result).rstrip("."),
        "evidence": writer.write(told.full),
        "remarks": writer.write(told.remarks + record.account.cross_check(result)),
        "needs": writer.line(listed((Ref(other) for other in result.needs), "; ", "; ")),
    }
