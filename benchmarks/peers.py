"""Plain z3 and plain SymPy on a statement, as a careful user would call them.

Each returns True, False or None. SymPy works out derivatives, sums, products, integrals and limits
for both.
"""

import operator
from functools import reduce
from typing import Any

import sympy
import z3

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.statement import Statement
from derive.core.term import Term

OPERATORS: dict[str, Any] = {
    "+": operator.add,
    "*": operator.mul,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
    "<->": operator.eq,
    "->": z3.Implies,
    "and": z3.And,
    "or": z3.Or,
    "min": lambda a, b: z3.If(a < b, a, b),
    "max": lambda a, b: z3.If(a > b, a, b),
}


class Encoding:
    """`needs` are the conditions for a term to be defined; `knows` define the radicals."""

    def __init__(self, integers: frozenset[str]) -> None:
        self.integers = integers
        self.bound = frozenset[str]()
        self.needs: list[Any] = []
        self.knows: list[Any] = []
        self.radicals: dict[Term, Any] = {}

    def __call__(self, term: Term) -> Any:
        op = term.op
        if op == "num":
            return z3.RealVal(str(term.value))
        if op == "sym" and term.value not in self.bound:
            whole = term.value in self.integers
            return z3.ToReal(z3.Int(term.value)) if whole else z3.Real(term.value)
        if op == "sym":
            return z3.Real(f"{term.value}!bound")
        if op == "call":
            sorts = [z3.RealSort()] * (len(term.args) + 1)
            return z3.Function(term.value, *sorts)(*map(self, term.args))
        if op == "forall":
            return self._quantified(*term.args)
        if op in ("diff", "sum", "product", "integral", "limit"):
            done = to_sympy(term).replace(sympy.Sum, _written_out).doit()
            left = (sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, sympy.Derivative)
            if done.has(*left) and not done.is_Piecewise:
                raise NotImplementedError(op)
            return self(from_sympy(done.args[0][0] if done.has(sympy.Sum) else done))
        if op == "if":
            test = self(term.args[0])
            return z3.If(test, *map(self._branch, (test, z3.Not(test)), term.args[1:]))
        args = [self(arg) for arg in term.args]
        if op in OPERATORS:
            return reduce(OPERATORS[op], args)
        if op == "/":
            self.needs.append(args[1] != 0)
            return args[0] / args[1]
        if op == "sqrt":
            root = self.radicals.setdefault(term, z3.FreshReal())
            self.needs.append(args[0] >= 0)
            self.knows.append(z3.Implies(args[0] >= 0, z3.And(root >= 0, root * root == args[0])))
            return root
        others = {
            "neg": operator.neg,
            "not": z3.Not,
            "^": operator.pow,
            "abs": z3.Abs,
            "floor": lambda a: z3.ToReal(z3.ToInt(a)),
            "ceil": lambda a: -z3.ToReal(z3.ToInt(-a)),
        }
        if op not in others:
            raise NotImplementedError(op)
        return others[op](*args)

    def _quantified(self, body: Term, variable: Term) -> Any:
        outer, start = self.bound, len(self.needs)
        self.bound = outer | variable.free
        x, formula = self(variable), self(body)
        self.bound, needs, self.needs[start:] = outer, self.needs[start:], []
        return z3.ForAll([x], z3.And(formula, *needs))

    def _branch(self, taken: Any, term: Term) -> Any:
        """A branch must be defined only where it is taken."""
        start = len(self.needs)
        value = self(term)
        self.needs[start:] = [z3.Implies(taken, need) for need in self.needs[start:]]
        return value


def _written_out(body: Any, limits: Any) -> Any:
    """SymPy would give a long sum a closed form, with a pole that the sum does not have."""
    index, low, high = limits
    if not (low.is_Integer and high.is_Integer):
        return sympy.Sum(body, limits)
    return sympy.Add(*(body.subs(index, k) for k in range(low, high + 1)))


def by_z3(statement: Statement) -> bool | None:
    encoding, solver = Encoding(statement.integers), z3.Solver()
    solver.add(*map(encoding, statement.assumptions))
    solver.add(*encoding.needs)
    encoding.needs = []
    claim = encoding(statement.claim)
    solver.add(z3.Not(z3.And(claim, *encoding.needs)), *encoding.knows)
    return {"unsat": True, "sat": False}.get(str(solver.check()))


def by_sympy(statement: Statement) -> bool | None:
    claim, *assumptions = map(to_sympy, (statement.claim, *statement.assumptions))
    simple = sympy.simplify(claim.doit())
    if simple in (sympy.true, sympy.false):
        return bool(simple)
    return sympy.ask(simple, sympy.And(*assumptions))
