"""Closed forms against their routes: the same quantities computed from the model itself."""

from collections import Counter
from collections.abc import Mapping

from mpmath import mp, mpf

from derive.core.derivation import Derivation, Route
from derive.core.errors import DeriveError, InternalError, brief
from derive.core.term import Term, as_term, symbol
from derive.run.crosscheck.numeric import rounded
from derive.run.crosscheck.scope import Scope
from derive.run.mistakes import Mistake, blamed, call
from derive.run.returned import native

ROUTE_DIGITS = 50  # a route may be an optimiser, too slow for a thousand digits
USES = 2  # of one derivation at one point, as in W(0) and W(1)


class Routes:
    """`domains` are the assumptions under which each derivation was made; it is not asked
    elsewhere. Claims share points, so each comparison is remembered.
    """

    def __init__(self, domains: Mapping[Derivation, tuple[Term, ...]], digits: int) -> None:
        self.domains, self.digits = domains, max(30, min(digits, ROUTE_DIGITS))
        self._known: dict[tuple[object, ...], bool] = {}

    def agreeing(self, scope: Scope, place: str) -> set[Derivation]:
        """Those of the derivations met in a scope that agree. Raises `InternalError` on a clash."""
        agreed = set()
        tried: Counter[Derivation] = Counter()
        for term, inside in list(scope.trace.derived):
            derivation = term.value.source
            tried[derivation] += 1
            if tried[derivation] <= USES and self._agrees(term, inside.plain(), place):
                agreed.add(derivation)
        return agreed

    def _agrees(self, term: Term, scope: Scope, place: str) -> bool:
        derivation, closed, names = term.value.source, term.args[0], scope.names()
        with mp.workdps(self.digits):
            try:
                key = derivation, closed, *((n, rounded(scope, symbol(n))) for n in sorted(names))
                if key not in self._known:
                    domain = [a for a in self.domains.get(derivation, ()) if a.free <= names]
                    within = all(rounded(scope, assumption) for assumption in domain)
                    self._known[key] = within and _compare(derivation.route, closed, scope, place)
            except (InternalError, Mistake):
                raise
            except (DeriveError, ArithmeticError):
                return False
        return self._known[key]


def _compare(route: Route, closed: Term, scope: Scope, place: str) -> bool:
    """False if the route cannot tell. An optimiser finds only half of the digits it works with."""
    tolerance = mp.mpf(10) ** (5 - mp.dps // 2)
    found = []
    for factor in (1, 2, 4):
        with mp.workdps(factor * mp.dps):
            expected = rounded(scope, closed)
            value = _routed(route, scope)
            if value is None:
                return False
            found.append(value)
            gap = abs(found[-1] - expected) if found[-1] != expected else 0
        if gap <= tolerance * (abs(expected) or 1):
            return True
    # Only a route that stays put as the precision rises can be believed.
    if found[-1] == found[-2] or abs(found[-1] - found[-2]) < gap / 10**6:
        raise InternalError(
            f"the closed form `{str(closed)[:60]}` is {mp.nstr(expected, 12)}{place}, but "
            f"computing it directly gives {mp.nstr(found[-1], 12)}"
        )
    return False


def _routed(route: Route, scope: Scope) -> mpf | None:
    """A route may find no value here. Any other failure is laid at its owner's door."""
    try:
        value = native(call(route, lambda term: rounded(scope, as_term(term))))
    except (DeriveError, ArithmeticError):
        raise
    except (Exception, SystemExit) as error:
        raise blamed(error, "a route") from None
    try:
        return None if value is None else mp.convert(value)
    except (TypeError, ValueError):
        raise Mistake(f"a route gives a number or None, not {brief(value)}") from None
