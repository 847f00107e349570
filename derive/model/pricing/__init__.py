"""Price competition among parallel servers, at given numbers.

Every firm earns price times flow, prices have no cap, and every customer buys. All digits are
enclosed in balls. `nash` is True only with a proof, False only with a confirmed deviation.

>>> outcome = compete([Server(7), Server(7)], demand=10)
>>> outcome.prices, outcome.nash
((Fraction(5, 2), Fraction(5, 2)), False)
"""

from derive.model.pricing.market import MAX_FIRMS, Deviation, Outcome, best_response, compete, split
from derive.model.pricing.network_pricing import compete_on
from derive.model.pricing.servers import Server

__all__ = [
    "MAX_FIRMS", "Deviation", "Outcome", "Server", "best_response", "compete", "compete_on", "split"
]  # fmt: skip
