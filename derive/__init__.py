"""A machine referee for papers in queueing economics.

Names are imported on first use, so that `derive --help` and `derive check` load no SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from derive.api import holds_when, prove, verify
    from derive.core.derivation import Derivation, Obligation, Step, derived
    from derive.core.errors import DeriveError, InputError
    from derive.core.functions import (
        And,
        Eq,
        Iff,
        Implies,
        Integral,
        Max,
        Min,
        Ne,
        Not,
        Or,
        Piecewise,
        Product,
        Sum,
        acos,
        atan,
        binomial,
        ceil,
        cos,
        defined,
        diff,
        exp,
        factorial,
        first,
        floor,
        guard,
        limit,
        log,
        oo,
        pi,
        root,
        sin,
        sqrt,
    )
    from derive.core.statement import Evidence, Verdict
    from derive.core.term import Term
    from derive.core.unknowns import ForAll, concave, convex, decreasing, increasing
    from derive.loading import load_paper
    from derive.manuscript.lint import lint
    from derive.manuscript.steps import LintResult
    from derive.model.base.rational import RationalFunction
    from derive.model.base.simplify import simplify
    from derive.model.base.solution import Solution
    from derive.model.chains.birth_death import BirthDeath
    from derive.model.chains.markov import MarkovChain
    from derive.model.chains.mg1 import MG1
    from derive.model.games.equilibria import equilibria
    from derive.model.games.games import Firm, PriceGame
    from derive.model.games.joining import break_even, joining_equilibrium
    from derive.model.games.network import Carrier, Network, NetworkGame
    from derive.model.games.sets import Equilibria
    from derive.model.optima.maximize import maximize
    from derive.model.optima.program.kkt import Program
    from derive.model.roots.equation import solve_for
    from derive.outcomes import PaperResult, Result
    from derive.paper.paper import Paper
    from derive.paper.printed_table import PrintedTable, rounds_to
    from derive.paper.solver import Input, Request, Solver
    from derive.paper.values import holds, value
    from derive.search.base import hints
    from derive.syntax import parse
    from derive.testing import claim_tests

_MODULES = {
    "derive.api": "holds_when prove verify",
    "derive.core.derivation": "Derivation Obligation Step derived",
    "derive.core.errors": "DeriveError InputError",
    "derive.core.functions": (
        "And Eq Iff Implies Integral Max Min Ne Not Or Piecewise Product Sum acos atan binomial "
        "ceil cos defined diff exp factorial first floor guard limit log oo pi root sin sqrt"
    ),
    "derive.core.statement": "Evidence Verdict",
    "derive.core.term": "Term",
    "derive.core.unknowns": "ForAll concave convex decreasing increasing",
    "derive.model.base.solution": "Solution",
    "derive.model.chains.birth_death": "BirthDeath",
    "derive.model.games.equilibria": "equilibria",
    "derive.model.games.sets": "Equilibria",
    "derive.model.games.games": "Firm PriceGame",
    "derive.model.games.network": "Carrier Network NetworkGame",
    "derive.model.games.joining": "break_even joining_equilibrium",
    "derive.model.base.rational": "RationalFunction",
    "derive.model.base.simplify": "simplify",
    "derive.model.optima.program.kkt": "Program",
    "derive.model.chains.markov": "MarkovChain",
    "derive.model.optima.maximize": "maximize",
    "derive.model.chains.mg1": "MG1",
    "derive.model.roots.equation": "solve_for",
    "derive.outcomes": "PaperResult Result",
    "derive.paper.paper": "Paper",
    "derive.paper.printed_table": "PrintedTable rounds_to",
    "derive.paper.solver": "Input Request Solver",
    "derive.paper.values": "holds value",
    "derive.syntax": "parse",
    "derive.testing": "claim_tests",
    "derive.loading": "load_paper",
    "derive.manuscript.lint": "lint",
    "derive.manuscript.steps": "LintResult",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = [
    "And", "BirthDeath", "Derivation", "DeriveError", "Eq", "Evidence", "Iff", "Implies", "Input",
    "InputError", "MG1", "MarkovChain", "Max", "Min", "Ne", "Not", "Obligation", "Or", "Paper",
    "PaperResult", "Piecewise", "Program", "Request", "Result", "Solver", "Step", "Sum", "Term",
    "Carrier", "Firm", "Network", "NetworkGame", "PriceGame", "Solution", "Verdict",
    "Equilibria", "equilibria", "first",
    "Integral", "Product", "acos", "atan", "binomial", "cos", "factorial", "pi", "sin",
    "ceil", "claim_tests", "defined", "derived", "diff", "exp", "floor", "guard", "hints", "holds",
    "holds_when", "joining_equilibrium", "limit", "load_paper", "log", "maximize", "oo", "parse",
    "prove", "root", "solve_for", "break_even", "simplify",
    "LintResult", "lint", "sqrt", "value", "verify",
    "ForAll", "concave", "convex", "decreasing", "increasing",
    "PrintedTable", "RationalFunction", "rounds_to",
]  # fmt: skip


def __getattr__(name: str) -> object:
    if name == "hints":
        return import_module("derive.search.base.hints")
    if name not in _HOMES:
        raise AttributeError(f"module 'derive' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
