"""Hints that the proofs share. They keep each step small, as a reader would."""

from collections.abc import Iterator
from fractions import Fraction

from derive import And, Eq, Iff, Term, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import G, Gt, S_p, a, at_u, l1, l3, l4, lp, mu, paper, phi, xi

# What the proofs need to know about each root: where it lies, and its equation.
RANGE_1, ROOT_1 = (l1 > 0, l1 < phi, l1 < mu), Eq(G(l1), 0)
RANGE_3, ROOT_3 = (l3 > 0, l3 < mu), Eq(Gt(l3), 0)
RANGE_4, ROOT_4 = (l4 > 0, l4 < phi, l4 < mu), Eq(xi(l4), S_p)
STABLE_3 = Iff(l3 < phi, a < at_u)
_NAMES = {"y_1": l1, "y_3": l3, "y_4": l4}


def point(**values: Term | Fraction | float | str) -> dict[str, object]:
    """A simple value for every symbol, to try first as an example or a counterexample."""
    simple = dict.fromkeys(paper.variables, 1) | {"mu": 2, "a": 4, "lambda_s": 0.25, "theta": 0}
    return {**simple, **values}


def signs(*facts: Term) -> list[Term]:
    """The standing assumptions on the symbols of these facts."""
    standing = [*(v.sign for v in paper.variables.values() if v.sign is not None), lp < mu]
    free = frozenset().union(*(fact.free for fact in facts))
    return [sign for sign in standing if sign.free <= free]


def only(*facts: Term, opened: Term | None = None) -> list[hints.Hint]:
    """Go on from these facts alone, with a plain symbol for each root but the `opened` one."""
    held = set(And(*facts).walk())
    hidden = {name: root for name, root in _NAMES.items() if root in held and root is not opened}
    kept = hints.keep(*signs(*facts), *facts)
    return [hints.hide(**hidden), kept] if hidden else [kept]


def since(claim: Term, *facts: Term, opened: Term | None = None) -> hints.Hint:
    """Prove a formula from these facts alone, then assume it."""
    return hints.lemma(claim, by=only(*signs(claim), *facts, opened=opened))


def _quantities(term: Term) -> Iterator[Term]:
    if term.op in ("name", "diff", "at") and not term.is_formula:
        yield term
    else:
        for part in term.args:
            yield from _quantities(part)


def _concluded(use: hints.Hint) -> Term:
    statement = paper.claims[use.names[0]].statement
    assert statement is not None
    return statement.claim.subs(dict(zip(use.names[1:], use.terms, strict=True)))


def combining(*given: Term | hints.Hint) -> list[hints.Hint]:
    """Go on from these facts and `use` hints, with no regard to what their quantities mean."""
    uses = [item for item in given if isinstance(item, hints.Hint)]
    facts = [_concluded(item) if isinstance(item, hints.Hint) else item for item in given]
    found = sorted(dict.fromkeys(_quantities(And(*facts))), key=lambda term: -term.depth)
    hidden = {f"q_{k}": term for k, term in enumerate(found, 1)}
    steps = [*uses, hints.keep(*signs(*facts), *facts)]
    return [*steps, hints.hide(**hidden)] if hidden else steps


def hence(claim: Term, *given: Term | hints.Hint) -> hints.Hint:
    """Prove a formula by `combining` these, then assume it."""
    return hints.lemma(claim, by=combining(*given))


def plainly(sign: Term, *facts: Term, **parts: Term) -> hints.Hint:
    """Prove a sign that can be read off once these parts, whose signs are facts, have letters."""
    return hints.lemma(sign, by=[hints.keep(*signs(sign), *facts), hints.hide(**parts)])


def factoring(value: Term, factored: Term, *facts: Term) -> list[hints.Hint]:
    """Rewrite a value by these facts, and go on from that form and the inequalities alone."""
    identity, ranges = Eq(value, factored), (fact for fact in facts if fact.op != "=")
    return [since(identity, *facts), *combining(identity, *ranges)]


def chord(weight: Term, p: Term, q: Term) -> Term:
    """The slope of a chord of `G/(mu*p^2)`, where `p` and `q` are the distances to the pole.

    The weight is `mu` for G, and `mu + lambda_p` for G~.
    """
    return 2 + m.c * m.psi * weight * (1 / p + 1 / q) / (p * q)


def by_parts(claim: Term, facts: tuple[Term, ...], *parts: hints.Hint) -> list[hints.Hint]:
    """Prove `left < right` by writing the gap as a sum, which is an identity given the facts.

    A part is a lemma that compares one summand with 0.
    """
    left, right = claim.args
    compared = [part.terms[0] for part in parts]
    summands = [sign.args[0] for sign in compared]
    identity = Eq(right - left, sum(summands))
    names = {f"p_{k}": summand for k, summand in enumerate(summands, 1)}
    return [
        since(identity, *facts),
        *parts,
        hints.keep(identity, *compared),
        hints.hide(**names, smaller=left, larger=right),
    ]


def using(*ids: str) -> list[hints.Hint]:
    return [hints.use(id) for id in ids]
