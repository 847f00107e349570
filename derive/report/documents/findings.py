"""What a referee wants first: the refuted claims by grade, and what was added or left open."""

from collections import Counter
from dataclasses import dataclass

from derive.core.statement import Evidence, Verdict
from derive.paper.claim import Grade, Role
from derive.report.prose import Lead, Prose, Ref, counted, listed, say, sentence
from derive.report.words.account import Account, verdict_of
from derive.run.results import PaperResult, Result

_REFUTED = {
    Grade.ERROR: "Errors",
    None: "Refuted claims",
    Grade.SLIP: "Slips without consequence",
    Grade.EXTRACTION: "Possible damage to the extracted text",
}
ADDED, UNSETTLED, CONVENTIONS = "Added hypotheses", "Not settled", "Added conventions"


@dataclass(frozen=True)
class Entry:
    ids: tuple[str, ...]
    prose: Prose


def own_results(outcome: PaperResult) -> list[Result]:
    """The paper's results and their corrections, without the steps that lead to them."""
    return [r for r in outcome.results.values() if r.claim.role == Role.RESULT]


def findings(outcome: PaperResult, *, alone: bool) -> dict[str, list[Entry]]:
    """The headings that have entries, errors first.

    Findings that stand `alone`, with no proofs after them, show why a hypothesis is needed.
    """
    account = Account.of(outcome)
    groups: dict[str, list[Entry]] = {title: [] for title in (*_REFUTED.values(), ADDED, UNSETTLED)}
    conventions: dict[str, list[str]] = {}
    for id, result in outcome.results.items():
        claim, text = result.claim, account.text(result)
        if claim.role == Role.NECESSITY:
            continue
        if result.verdict == Verdict.REFUTED:
            groups[_REFUTED[claim.grade]].append(Entry((id,), _refuted(account, result)))
        elif result.verdict in (Verdict.OPEN, Verdict.VACUOUS):
            groups[UNSETTLED].append(
                Entry((id,), say(f"{{}} The verdict is {result.verdict}.", text))
            )
        elif claim.role == Role.RESULT and claim.added:
            groups[ADDED].append(Entry((id,), say("{} {}", text, account.necessity(result, alone))))
        if claim.role == Role.RESULT and claim.convention:
            conventions.setdefault(claim.convention, []).append(id)
    groups[CONVENTIONS] = [
        Entry(tuple(ids), sentence(text, account.scope)) for text, ids in conventions.items()
    ]
    return {title: entries for title, entries in groups.items() if entries}


def _refuted(account: Account, result: Result) -> Prose:
    text = account.text(result)
    prose = say("{} {} ", Lead("Claim:"), text) if text else []
    prose += say("{} {}", Lead("Counterexample:"), account.counterexample(result))
    if correction := account.correction(result):
        name, verdict = Ref(correction.claim.id), verdict_of(correction)
        prose += say(
            "{} {} See {} ({}).", Lead("Correction:"), account.text(correction), name, verdict
        )
    return prose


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
