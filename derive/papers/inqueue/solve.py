"""`derive solve inqueue`: every pure equilibrium of a finite buffer, with its revenue."""

from derive import Input, InputError, Request, Solver
from derive.papers.inqueue.rules import RULES
from derive.papers.inqueue.search import exact_play, ranked
from derive.papers.inqueue.values import TIES
from derive.papers.inqueue.words import in_short, who_buys

LARGEST_BUFFER = {"sequential": 40, "simultaneous": 7, "arrival": 40}
DIGITS = 40  # of the numerator or denominator of rho or nu; exact values grow K^2 times as long
KEY = "(i, j, k): i-th in the ordinary line, j behind her, k in priority"


def run(request: Request) -> dict[str, object]:
    rule, size, rho, nu = (request.values[name] for name in ("rule", "K", "rho", "nu"))
    if not 1 <= size <= LARGEST_BUFFER[rule]:
        raise InputError(f"K is from 1 to {LARGEST_BUFFER[rule]} for the {rule} rule, not {size}")
    for name, value in (("rho", rho), ("nu", nu)):
        if value <= 0:
            raise InputError(f"{name} must be positive, not {value}")
        if max(value.numerator, value.denominator) > 10**DIGITS:
            raise InputError(f"{name} has more than {DIGITS} digits above or below the line")
    game = RULES[rule](size)
    found = ranked(game, rho, nu, request.values.get("ties", "any"), request.progress)
    listed = [
        {
            "on_path": who_buys(exact_play(game, buyers, rho, nu)),
            "revenue": earned,
            "strategy": in_short(buyers, game.choices()),
            "buy": [list(position) for position in sorted(buyers)],
        }
        for buyers, earned in found.items()
    ]
    return {"key": KEY, "count": len(listed), "equilibria": listed}


solver = Solver(
    (
        Input("rule", "when customers may buy", "text", tuple(RULES)),
        Input("K", "buffer size: at most 40, or 7 under the simultaneous rule", "integer"),
        Input("rho", "traffic intensity, lambda/mu"),
        Input("nu", "price in service times' worth of waiting, mu P/C"),
        Input("ties", "what an indifferent customer does", "text", TIES, True, "any"),
    ),
    run,
)
