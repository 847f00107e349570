"""A claim has one verdict, however it is written: the one that evaluating it here gives."""

from fractions import Fraction
from functools import partial

from derive import Eq, Or, Paper, verify

from . import trees
from .trees import SYMBOLS, Unclear, evaluate
from .writers import latex, python, text

SEEDS = 25
VALUES = [Fraction(text) for text in ("1", "2", "3", "-1", "1/2", "-3/2", "5/3", "0", "7")]


def holds(tree, point):
    try:
        return evaluate(tree, point)
    except ZeroDivisionError:
        return False


def random_case(rng):
    """Definitions, the points that are allowed, and claims with their verdicts on those points."""
    while True:
        definitions = trees.definitions(rng)
        point = {name: rng.choice(VALUES) for name in SYMBOLS} | {"n": Fraction(rng.randint(0, 3))}
        points = [point, point | {"mu": rng.choice([point["mu"], point["mu"], *VALUES[:2]])}]
        try:
            claims = [trees.formula(rng, depth, definitions, point) for depth in (0, 0, 1, 2)]
            true = [all(holds(claim, p) for p in points) for claim in claims]
        except Unclear:
            continue
        return definitions, points, claims, ["proved" if t else "refuted" for t in true]


def paper_in(notation, rng, definitions, points):
    """A paper whose definitions are in the notation, and its writer of Python."""
    paper = Paper("random")
    symbols = (*paper.real(r"\lambda mu x p^* C_W"), paper.integer("n"))
    names = dict(zip(SYMBOLS, symbols, strict=True))
    built = partial(python, names=names, rng=rng)
    for name in SYMBOLS:
        paper.assume(Or(*(Eq(names[name], v) for v in dict.fromkeys(p[name] for p in points))))
    for name, body, of, _ in definitions:
        parameters = list(of) if notation else [names[x] for x in of]
        names[name] = paper.define(name, (notation or built)(body), of=parameters)
    return paper, built


def test_python_text_latex_and_printed_get_the_verdict_of_an_evaluation(rng):
    definitions, points, claims, verdicts = random_case(rng)
    paper, built = paper_in(rng.choice([None, text, latex]), rng, definitions, points)
    expected, written = {}, {}
    for number, (claim, verdict) in enumerate(zip(claims, verdicts, strict=True)):
        copy = rng.choice([text, latex])
        ways = {
            "python": (built(claim), None),
            "text": (text(claim), None),
            "latex": (latex(claim), None),
            "printed": (built(claim), copy(claim)),
        }
        if claim[0] in ("=", "<->") and claim[1] != claim[2]:
            ways["compared"] = (built(claim[1]), copy(claim[2]))
        for way, (statement, printed) in ways.items():
            id = f"{way}-{number}"
            paper.claim(id, statement, printed=printed)
            expected[id], written[id] = verdict, f"{statement}, printed={printed}"
    results = verify(paper, jobs=1, timeout=120)
    wrong = [id for id in expected if results[id].verdict != expected[id]]
    assert not wrong, "\n".join(
        [f"{d.name}{d.of} = {text(d.body)}" for d in definitions]
        + [", ".join(f"{name} = {value}" for name, value in p.items()) for p in points]
        + [f"{id}: {written[id]}: {results[id]!r} {results[id].note}" for id in wrong]
    )
