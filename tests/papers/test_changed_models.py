"""Closed forms come from the model: change it, and the paper's formula no longer holds."""

from importlib import import_module
from pathlib import Path

import pytest

from derive import load_paper, value, verify

LOOK = {"lambda": 1, "mu": 2, "R": 1, "C_W": 1, "C_I": "1/10"}
SLOT = {"p": "1/2", "q": "1/4", "x": "1/8", "mu": "1/2", "R": 20, "C": 1}
RATE = ("n_e: (1 - p) * rho * mu}", "n_e: (1 - p) * rho * mu / 2}")


@pytest.mark.parametrize(
    ("name", "change", "id", "derived", "point"),
    [
        ("information", RATE, "theorem-1", "p_star", {**LOOK, "C_I": "1/12"}),
        ("information", ("(state + 1)", "(state + 2)"), "theorem-1", "p_star", LOOK),
        ("geo", ("arrival=x,", "arrival=x / 2,"), "eq-2", "K_t(p*q)", SLOT),
        ("geo", ("R / omega - K * omega", "2 * R / omega - K * omega"), "eq-2", "K_t(p*q)", SLOT),
    ],
    ids=["information-rate", "information-utility", "geo-rate", "geo-utility"],
)
def test_a_changed_model_gives_another_form_and_refutes_the_printed_one(
    name, change, id, derived, point
):
    original = load_paper(name)
    source = Path(import_module(f"derive.papers.{name}.model").__file__).read_text("utf-8")
    assert change[0] in source
    scope = {}
    exec(source.replace(*change).split("\nR_I =")[0].split("\nx_t =")[0], scope)
    changed, claim = scope["paper"], original.claims[id]
    point = {symbol: original.read(str(number)) for symbol, number in point.items()}
    assert value(changed.read(derived), point) != value(original.read(derived), point)

    printed = claim.printed.without_derivations()
    changed.claim(id, derived, printed=printed, assume=claim.statement.assumptions, witness=point)
    assert verify(changed, id)[id].verdict == "refuted"
