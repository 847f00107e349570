"""z3, for what the other methods leave. It is imported only when it is needed."""

import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq, fmpz_poly

from derive.check.meaning.values import Value
from derive.check.polynomials.algebraic import real_roots
from derive.search.algebra.models import Model

if TYPE_CHECKING:
    import z3

RECHECK_SECONDS = 120
STRATEGIES = ("nlsat", "smt", "shuffled")


@dataclass(frozen=True)
class Answer:
    unsatisfiable: bool = False
    model: Model | None = None


def ask(query: str, strategy: str, effort: int | None, seconds: float) -> Answer:
    """`effort` is z3's own count of work, which does not depend on the machine."""
    import z3

    context = z3.Context()
    if strategy == "default":
        solver = z3.Solver(ctx=context)
    elif strategy == "smt" or "is_int" in query:
        solver = z3.SimpleSolver(ctx=context)
    else:
        tactic = z3.Tactic("qfnra-nlsat", context)
        if strategy == "shuffled":
            tactic = z3.With(tactic, shuffle_vars=True, reorder=False, seed=(effort or 0) % 97)
        solver = tactic.solver()
    solver.set("ctrl_c", False)  # z3 would take the signal for itself, and answer `unknown`
    if math.isfinite(seconds):
        solver.set("timeout", max(1, int(1000 * seconds)))
    if effort is not None:
        solver.set("rlimit", effort)
    try:
        solver.from_string(query)
        outcome = solver.check()
    except z3.Z3Exception:
        return Answer()
    if outcome != z3.sat:
        return Answer(outcome == z3.unsat)
    found = solver.model()
    names = [d for d in found.decls() if d.name()[0] == "v" and d.name()[1:].isdigit()]
    values = {int(d.name()[1:]): _value(found[d]) for d in names}
    return Answer(model={v: x for v, x in values.items() if x is not None})


def _value(found: "z3.ExprRef") -> Value | None:
    import z3

    if z3.is_rational_value(found):
        return fmpq(found.as_string())
    if not z3.is_algebraic_value(found):
        return None
    poly = fmpz_poly([fmpq(c.as_string()).p for c in found.poly()])
    return real_roots(poly)[found.index() - 1].plain


def unsatisfiable(query: str) -> bool:
    """Whether z3 confirms a saved query, by any of the strategies that the search uses."""
    deadline, seconds = time.monotonic() + RECHECK_SECONDS, 0.5
    effort = 30_000
    while time.monotonic() < deadline:
        for strategy in (*STRATEGIES, "default"):
            limit = None if strategy == "default" else effort
            answer = ask(query, strategy, limit, min(seconds, deadline - time.monotonic()))
            if answer.unsatisfiable or answer.model is not None:
                return answer.unsatisfiable
        effort, seconds = min(10 * effort, 3_000_000_000), 4 * seconds
    return False
