"""Both optima at given parameters, the thresholds, and the paper's heuristic to compare."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from mpmath import mpf

from derive import Input, InputError, Request, Solver, Term, holds, parse, value
from derive.papers.information import model
from derive.papers.information.break_even import T
from derive.papers.information.model import C_I, C_W, R, V, lam, mu, n_e, p_star, paper

Point = Mapping[Any, Fraction]  # by symbol or by name
Evaluate = Callable[[Term], mpf]
LAST_BAND = 3  # access earns more whenever n_e is larger
MAX_STEPS = 10_000
MAX_DIGITS = 10_000


def evaluator(point: Point, digits: int) -> Evaluate:
    """Values to proven digits. The longer the inputs, the more digits can cancel on the way."""
    bits = sum(x.numerator.bit_length() + x.denominator.bit_length() for x in point.values())
    return lambda term: value(term, point, digits=min(digits + 5 + bits // 3, MAX_DIGITS))


def thresholds(evaluate: Evaluate) -> list[mpf]:
    """The waiting costs at which the better scheme changes, in rising order."""
    found, leads = [], False
    for band in range(LAST_BAND, 0, -1):
        low, high, even = R * mu / (band + 1), R * mu / band, T(band)
        from_the_start = evaluate(even - low) <= 0
        if from_the_start != leads:
            found.append(low)
        leads = evaluate(even - high) < 0
        if leads and not from_the_start:
            found.append(even)
    return list(map(evaluate, found))


def stepped_fee(point: Point, step: Fraction) -> Fraction | None:
    """The paper's heuristic: the last fee before the revenue falls, or None if it never does."""
    if holds(step >= V(0), point):
        return None
    if holds(model.C_I_star > MAX_STEPS * step, point):
        raise InputError(f"step={step} needs more than {MAX_STEPS} steps: take a larger one")
    falls, fee = model.R_I(C_I + step) < model.R_I(C_I), Fraction(0)
    while not holds(falls, {**point, "C_I": fee}):
        fee += step
    return fee


def _results(request: Request) -> dict[str, object]:
    point = request.values
    evaluate = evaluator(point, request.digits)
    lead = evaluate(model.R_I_star - model.R_A_star)
    results = {
        "n_e": int(evaluate(n_e)),
        "access_fee": evaluate(model.C_Acc_star),
        "access_share": evaluate(model.q_A),
        "access_revenue": evaluate(model.R_A_star),
        "information_fee": evaluate(model.C_I_star),
        "information_share": evaluate(model.p_I),
        "information_revenue": evaluate(model.R_I_star),
        "better": "information" if lead > 0 else "access" if lead < 0 else "equal",
    }
    if "C_I" in point:
        results["p"] = evaluate(p_star)
    if "step" in point:
        fee = results["heuristic_fee"] = stepped_fee(point, point["step"])
        results["heuristic_revenue"] = None if fee is None else evaluate(model.R_I(fee))
    return {**results, "thresholds": thresholds(evaluate)}


solver = Solver(
    (
        *(Input(name, paper.variables[name].text) for name in ("lambda", "mu", "R", "C_W")),
        Input("C_I", "Fee for the information, to find the share p that buys it", optional=True),
        Input("step", "Step of the paper's heuristic, to compare with", optional=True),
    ),
    _results,
    requires=(lam > 0, mu > 0, lam < mu, R > 0, C_W > 0, C_I >= 0, parse("step > 0")),
)
