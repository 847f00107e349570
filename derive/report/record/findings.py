"""What a referee wants first: each defect once, the good news, and what was added or left open."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from derive.core.statement import Evidence, Verdict
from derive.paper.claim import Grade, Highlight, Role
from derive.report.prose import Lead, Prose, Ref, counted, listed, say, sentence
from derive.report.words.account import Account, verdict_of
from derive.report.words.witness import point_of
from derive.run.results import PaperResult, Result

GOOD, ADDED = "Good news", "Added hypotheses"
UNSETTLED, CONVENTIONS = "Not settled", "Added conventions"
_GRADED = {
    Grade.ERROR: "Errors",
    Grade.GAP: "Gaps in proofs",
    None: "Refuted claims",
    Grade.SLIP: "Slips without consequence",
    Grade.REMARK: "Remarks",
    Grade.EXTRACTION: "Possible damage to the extracted text",
}
GRAVE, _SLIGHT = list(_GRADED.values())[:3], list(_GRADED.values())[3:]
SLIPS = _GRADED[Grade.SLIP]
ORDER = (*GRAVE, GOOD, ADDED, *_SLIGHT, UNSETTLED, CONVENTIONS)


@dataclass(frozen=True)
class Entry:
    """A finding. One with a `headline`, a single sentence, is worth a place in a short list."""

    ids: tuple[str, ...]
    prose: Prose
    headline: Prose = field(default_factory=list)
    cause: Prose = field(default_factory=list)
    corrections: tuple[str, ...] = ()
    row: tuple[Prose, ...] = ()  # a slip in a table: what is wrong, and the point that shows it


def own_results(outcome: PaperResult) -> list[Result]:
    """The paper's results and their corrections, without the steps that lead to them."""
    return [r for r in outcome.results.values() if r.claim.role == Role.RESULT]


def findings(outcome: PaperResult, *, alone: bool) -> dict[str, list[Entry]]:
    """The headings that have entries, in order of consequence.

    Findings that stand `alone`, with no proofs after them, show why a hypothesis is needed.
    """
    account = Account.of(outcome)
    groups: dict[str, list[Entry]] = {title: [] for title in ORDER}
    told: set[str] = set()
    for highlight in outcome.paper.highlights:
        if _borne_out(account, highlight):
            title, entry = _highlighted(account, highlight)
            groups[title].append(entry)
            told.update(() if highlight.good else highlight.claims)
    conventions: dict[str, list[str]] = {}
    for id, result in outcome.results.items():
        claim, text = result.claim, account.text(result)
        if claim.role == Role.RESULT and claim.convention:
            conventions.setdefault(claim.convention, []).append(id)
        if claim.role == Role.NECESSITY or id in told:
            continue
        if result.verdict == Verdict.REFUTED:
            title = _GRADED[claim.grade]
            headline = say("{} This is refuted.", text) if title in GRAVE else []
            mended = tuple(r.claim.id for r in filter(None, [account.correction(result)]))
            groups[title].append(Entry((id,), _refuted(account, result), headline, [], mended))
        elif result.verdict in (Verdict.OPEN, Verdict.VACUOUS):
            groups[UNSETTLED].append(
                Entry((id,), say(f"{{}} The verdict is {result.verdict}.", text))
            )
        elif claim.role == Role.RESULT and claim.added:
            groups[ADDED].append(Entry((id,), say("{} {}", text, account.necessity(result, alone))))
    groups[SLIPS] = [replace(entry, row=_row(account, entry)) for entry in groups[SLIPS]]
    groups[CONVENTIONS] = [
        Entry(tuple(ids), sentence(text, account.scope)) for text, ids in conventions.items()
    ]
    return {title: entries for title, entries in groups.items() if entries}


def _row(account: Account, entry: Entry) -> tuple[Prose, ...]:
    results = [account.results[id] for id in entry.ids]
    shown = next((r for r in results if r.verdict == Verdict.REFUTED), results[0])
    mended = [account.results[id] for id in entry.corrections]
    right = say(" {} {}", Lead("Correction:"), account.text(mended[0])) if mended else []
    what = entry.headline or say("{} {}{}", Lead("Claim:"), account.text(shown), right)
    see = listed((say("{} ({})", Ref(r.claim.id), verdict_of(r)) for r in mended), "; ", "; ")
    point = point_of(shown.finding.point, account.paper.variables if account.paper else ())
    where = point if len(shown.finding.point) <= 6 else say("See {}", Ref(shown.claim.id))
    return say("{} {}{}", what, entry.cause, see and say(" See {}.", see)), where or ["as printed"]


def _borne_out(account: Account, highlight: Highlight) -> bool:
    """Whether the verdicts support an author's sentence. If not, each claim speaks for itself."""
    if any(id not in account.results for id in (*highlight.claims, *highlight.corrections)):
        return False
    results = [account.results[id] for id in highlight.claims]
    if highlight.good:
        return all(result.verdict == Verdict.PROVED for result in results)
    return all(_shows(account, result) for result in results)


def _shows(account: Account, result: Result) -> bool:
    """A graded claim must be refuted, and an added hypothesis needed."""
    if result.claim.grade:
        return result.verdict == Verdict.REFUTED
    settled = result.verdict not in (Verdict.OPEN, Verdict.VACUOUS)
    without = account.unrestricted(result)
    needed = without is None or without.as_expected
    return settled and needed and (result.as_expected or result.claim.expect is None)


def _highlighted(account: Account, highlight: Highlight) -> tuple[str, Entry]:
    """A finding under its heading: what fails, at one point, why, and what holds instead."""
    headline = sentence(highlight.text, account.scope)
    if highlight.good:
        return GOOD, Entry(highlight.claims, headline, headline)
    results = [account.results[id] for id in highlight.claims]
    refuted = [result for result in results if result.verdict == Verdict.REFUTED]
    narrowed = [result for result in results if result.claim.added]
    prose = say("{} ", headline)
    if refuted:
        prose += say("{} {} ", Lead("Claim:"), account.text(refuted[0]))
        prose += say("{} {}", Lead("Counterexample:"), account.counterexample(refuted[0]))
    elif narrowed:
        prose += account.necessity(narrowed[0])
    if cause := sentence(highlight.cause, account.scope):
        prose += say("{} {} ", Lead("Cause:"), cause)
    named = [account.results[id] for id in highlight.corrections]
    mended = named or list(filter(None, map(account.correction, refuted)))
    prose += _corrections(account, mended)
    grades = [highlight.grade] if highlight.grade else [result.claim.grade for result in refuted]
    ungraded = ADDED if narrowed else _GRADED[Grade.REMARK]
    title = min((_GRADED[grade] for grade in grades), key=ORDER.index, default=ungraded)
    return title, Entry(highlight.claims, prose, headline, cause, tuple(r.claim.id for r in mended))


def _refuted(account: Account, result: Result) -> Prose:
    text = account.text(result)
    prose = say("{} {} ", Lead("Claim:"), text) if text else []
    prose += say("{} {}", Lead("Counterexample:"), account.counterexample(result))
    return prose + _corrections(account, filter(None, [account.correction(result)]))


def _corrections(account: Account, results: Iterable[Result]) -> Prose:
    told = [
        say("{} See {} ({}).", account.text(r), Ref(r.claim.id), verdict_of(r)) for r in results
    ]
    return say("{} {}", Lead("Correction:"), listed(told, " ", " ")) if told else []


def cross_checks(outcome: PaperResult) -> Prose:
    """How the proved claims were also tested with numbers."""
    proved = [r for r in own_results(outcome) if r.verdict == Verdict.PROVED]
    tested = [r for r in proved if r.points]
    if not tested:
        return []
    which = (
        "Each proved claim was"
        if len(tested) == len(proved)
        else f"Of {len(proved)} proved claims, {len(tested)} were"
    )
    digits, routes = min(r.digits for r in tested), sum(r.routes > 0 for r in tested)
    apart = f", {routes} of them also without the closed forms" if routes else ""
    return say(f"{which} also evaluated with {digits} digits{apart}.")


def tally(outcome: PaperResult) -> Prose:
    results = own_results(outcome)
    if not results:
        return say("The paper has no claims.")
    counts = Counter(result.verdict for result in results)
    clauses = {v: f"{counts[v]} {v}" for v in Verdict if counts[v]}
    if solver := sum(
        r.evidence == Evidence.SOLVER and r.verdict == Verdict.PROVED for r in results
    ):
        clauses[Verdict.PROVED] += f" ({solver} with the solver z3)"
    corrections = sum(result.claim.id.endswith("-corrected") for result in results)
    among = f", {counted(corrections, 'correction')} among them" if corrections else ""
    return say("{}{}: {}.", counted(len(results), "claim"), among, listed(clauses.values()))
