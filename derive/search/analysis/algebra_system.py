"""An antiderivative from SymPy. It only proposes, and is stopped when its time is up."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from inspect import CO_GENERATOR
from types import FrameType

from derive.core.term import Term
from derive.search.base.shapes import is_rational

SECONDS = 1.5  # of the processor, for one integrand


class _Stopped(BaseException):
    """SymPy catches `Exception` in places."""


@contextmanager
def _until(deadline: float) -> Iterator[None]:
    """SymPy has no clock of its own, so one is read as it calls its functions."""
    calls, before, end = 0, sys.gettrace(), time.process_time() + SECONDS

    def watch(frame: FrameType, *_: object) -> None:
        nonlocal calls
        if frame.f_code.co_flags & CO_GENERATOR:  # one that is being closed would swallow the stop
            return
        calls += 1
        if calls % 2000 == 0 and (time.monotonic() > deadline or time.process_time() > end):
            raise _Stopped

    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(before)


@lru_cache(maxsize=256)
def antiderivative(f: Term, t: Term, positive: frozenset[str], deadline: float) -> Term | None:
    import sympy

    from derive.convert.sympy_bridge import from_sympy, to_sympy

    ops = {part.op for part in f.walk() if t.value in part.free and not is_rational(part)}
    decidable = bool(ops) and ops <= {"exp", "log"}  # Risch's algorithm soon says if there is none
    try:
        plain = to_sympy(f)
        own = {
            s: sympy.Dummy(s.name, real=True, positive=s.name in positive or None)
            for s in plain.free_symbols
        }
        (x,) = (dummy for s, dummy in own.items() if s.name == t.value)
        with _until(deadline):
            found = sympy.integrate(
                plain.xreplace(own), x, conds="none", meijerg=False, risch=decidable or None
            )
        if found.has(sympy.Integral, sympy.I, sympy.RootSum):
            return None
        found = found.xreplace({dummy: s for s, dummy in own.items()})
        found = found.replace(sympy.asin, lambda v: sympy.pi / 2 - sympy.acos(v))
        found = found.replace(sympy.asinh, lambda v: sympy.log(v + sympy.sqrt(v**2 + 1)))
        return _real(from_sympy(found))
    except (Exception, _Stopped):  # SymPy fails in many ways, and each means only "not found"
        return None


def _real(term: Term) -> Term:
    """SymPy's logarithm may have a negative argument."""
    args = tuple(map(_real, term.args))
    return Term(term.op, (abs(args[0]),) if term.op == "log" else args, term.value)
