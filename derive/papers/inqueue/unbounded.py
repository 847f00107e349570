"""The costs of the X-strategies in the unbounded queue, solved from the value equations."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy

from derive import (
    And,
    Derivation,
    Eq,
    Implies,
    MarkovChain,
    Max,
    Min,
    Obligation,
    Piecewise,
    Solution,
    Step,
    Term,
    break_even,
    ceil,
    derived,
)
from derive.papers.inqueue.formulas import CONDITIONS, ROUND, Profile, simplified, step
from derive.papers.inqueue.model import X, i, j, k, n, nu, paper, rho, x
from derive.papers.inqueue.rules import Rest, Sequential, Turn

GAME = Sequential()
AHEAD, OWN, BEHIND = (step(GAME, ROUND, CONDITIONS[number][2]) for number in ("9", "10", "11"))


def repeated(move: Turn, times: Term) -> Any:
    """Where a move from the stage (x, i, j, k) leads when it is made so many times."""
    return Turn(*(simplified(a + times * (b - a)) for a, b in zip(ROUND, move, strict=True)))


def overtaken(length: Term) -> Any:
    """Her position once those behind her have bought until the line has this length."""
    return repeated(BEHIND.buy, i + j - length)[1:]


def in_round(profile: Profile, cost: Term, numbers: str, how: str) -> Solution:
    onward = (after for f in (AHEAD, OWN, BEHIND) for after in (f.buy, f.stay))
    left = (after.i + after.j - after.x for after in onward if isinstance(after, Turn))
    shorter = And(*(Eq(count, i + j - x - 1) for count in dict.fromkeys(left)))
    text = "Each of (9) to (11) leaves one customer fewer to ask, so they have one solution."

    def meets(turn: Callable[..., Term]) -> Term:
        return replace(profile, turn=turn).conditions(numbers)

    only = Obligation("unique", shorter, text)
    return Solution.family((x, i, j, k), meets, cost, only, steps=Step(how), everywhere=True)


# The 1-strategy. An arrival makes all who were waiting buy, each in her turn.
(_, service), (start, arrival) = step(GAME, Rest(i, j, n - i), {"i": 1, "n": 2}).rates(rho)
her_turn = repeated(AHEAD.buy, i - x)
bought = simplified(step(GAME, her_turn, {"x": 1}).buy.cost(nu))
paid = simplified(bought.subs(x=start.x, k=start.k))
chain = MarkovChain({(n + 1, n): service, (n, "out"): arrival}, level=n)
W = paper.define(
    "W",
    chain.passage(i + k, Piecewise((1 + arrival * paid, n >= 1), (0, True))),
    "Cost when the round is over, if the 1-strategy is completed by letting everyone buy but a "
    "lone ordinary customer. She needs $n = i + k$ services, and buys at the next arrival",
    of=(i, j, k),
)
one = Profile(GAME, lambda i, j, k: simplified(i + j) >= 2, W)
cost = Piecewise(
    (W(*overtaken(x - 1)), x > i), (bought, one.buys(*her_turn[1:])), (W(*her_turn[1:]), True)
)
how = "Repeat (9) until it is her turn, or (11) until the round ends."
U = paper.define(
    "U",
    in_round(one, cost, " ".join(CONDITIONS), how),
    "Cost under the 1-strategy when the $x$-th customer is about to be asked",
    of=ROUND,
)
one = replace(one, turn=U)
buying = Min(one.cost(OWN.buy))
text = "Price at which the first of two gains nothing by buying; if she stays, the second buys"
stay, _ = one.options(1, 1, 0)
nu_5 = paper.define("nu_5", break_even(stay - simplified(buying(k=0)), nu), text, of=rho)

# For X >= 2, each arrival to a full line puts one more priority customer before its head.
moves = {(n + 1, n): service, (0, "out"): service, (n, n + 1): arrival}
passage = MarkovChain(moves, level=n).passage(k)
bare = passage.without_derivations()
head = Profile(
    GAME,
    lambda place, behind, _: Eq(place, X) & Eq(behind, 1),
    lambda i, j, k: bare.subs(k=k),
    lambda x, i, j, k: Piecewise((bare.subs(k=k + 1), Eq(j, X) & (x <= X)), (bare.subs(k=k), True)),
)
full = head.conditions("10 11 end 12a 12c").subs(i=1, j=X - 1)
longer = Implies(x <= X, head.conditions("10 11").subs(i=1, j=X))
text = "The cost meets (10) to (12c) at every stage that the head of a full line can reach."
equations = Obligation("equations", full & longer, text, (X >= 2, rho < 1))
H = paper.define(
    "H",
    derived(passage, Derivation(obligations=(equations,))),
    "Cost of the head of $X >= 2$ ordinary customers under an X-strategy. She never buys, and "
    "each arrival adds one to the $n$ priority customers",
    of=k,
)
nu_6 = paper.define(
    "nu_6",
    break_even(H(0) - simplified(buying(k=0)), nu),
    "Price below which the head of a full line would rather buy, with no priority customer",
)

# Light traffic. With no arrivals she waits, whatever the strategy, like a head behind i + k - 1.
unhurried = simplified(bare.subs(rho=0, k=i + k - 1))
light = Profile(
    GAME,
    lambda i, j, k: simplified(2 * i + j) > 2 * X,
    lambda *at: simplified(unhurried.subs(dict(zip((i, j, k), at, strict=True)))),
    traffic=0,
)
(last,) = sympy.solve(Eq(*Min(light.buys(i, j, k)).args), i)  # the last place that stays
longest = simplified(Min(last).subs(j=0))
how = (
    f"At rest she incurs ${unhurried}$, and by (11) each buyer behind her adds one to $k$. Those "
    f"before the $x$-th stay, and the line shortens until its last stays, at the place ${longest}$."
)
cost = Min(light.rest(*overtaken(Max(x - 1, Min(i + j, longest)))))
L = paper.define(
    "L",
    in_round(light, cost, "11 end 12a 12b 12c", how),
    "Cost in light traffic when the $x$-th customer, behind her, is about to be asked, if a "
    "customer buys exactly when $2*i + j > 2*X$",
    of=ROUND,
)
own = Piecewise((buying, light.buys(i, j, k)), (L(x=i + 1), True))
before = repeated(AHEAD.buy, Max(0, i - Max(x, ceil(last))))
cost = Piecewise((L, x > i), (own.subs(i=before.i, k=before.k), True))
how = f"By (9) those ahead of her buy, until it is her turn or her place is ${ceil(last)}$."
text = "That cost at every stage of a round"
light = replace(light, turn=paper.define("L_all", in_round(light, cost, "9 10", how), text, ROUND))
