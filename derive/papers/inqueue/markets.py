"""The revenue of a small buffer, and its best price."""

from itertools import pairwise

from derive import And, Derivation, Min, Obligation, Piecewise, Step, derived, hints, value
from derive.papers.inqueue.buffers import Buffer
from derive.papers.inqueue.model import nu, paper
from derive.papers.inqueue.rules import Game


class Market(Buffer):
    """With the `revenue` of the equilibrium with the fewest purchases, and its `best` value."""

    def __init__(self, game: Game, tag: str, names: str) -> None:
        super().__init__(game, tag, names)
        self.edges = [low for kind in self.kinds for low in kind.low]
        pieces = zip(self.kinds, (*(nu > edge for edge in self.edges), True), strict=True)
        pairs = list(pairwise(self.kinds))
        order = (fewer.revenue <= more.revenue for fewer, more in pairs)
        # Where the price is too low for one kind, it is not too high for the next.
        gapless = (fewer.low[0] <= more.high[0] for fewer, more in pairs)
        text = f"The equilibria are in order of revenue, and leave no gap ({self.words})."
        least = Obligation("least", And(*order, *gapless, self.exactly()), text)
        step = Step(
            "Each equilibrium's stationary law gives its rate of purchases. Take them in order of "
            "that rate, and select the first whose least price is exceeded."
        )
        source = Derivation((step,), (least,))
        revenue = derived(Piecewise(*((kind.revenue, test) for kind, test in pieces)), source)
        text = f"Revenue per unit time, in units of $C$ ({self.words})"
        self.revenue = revenue = paper.define(f"Pi_{tag}", revenue, text, of=nu)

        best = (max(self.edges, key=lambda p: value(revenue(p), rho=r)) for r in ("1/2", "10"))
        ends = list(dict.fromkeys(best))
        price, by = Min(*ends), tuple(hints.cases(a <= b) for a, b in pairwise(ends))
        text = f"No price earns more ({self.words})."
        optimal = Obligation("optimal", revenue <= revenue(price), text, by=by)
        step = Step("Revenue rises with the price within a region, so the best price ends one.")
        price = derived(price, Derivation((step,), (optimal,)))
        self.best = revenue(paper.define(f"nu_{tag}", price, f"Best price ({self.words})"))
