"""Random models, each built with the toolkit and solved again by brute force in floats.

A model is written once, as functions of the positive `a` and `b` and the natural number `n`, which
are symbols for the toolkit and numbers for the brute force.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from derive import MG1, BirthDeath, MarkovChain, Max, Min, Program, Term
from derive import joining_equilibrium as joining
from derive import maximize as maximum

STATES = 3000  # where an endless queue is cut


class Model(NamedTuple):
    """`solve(a, b, n)` gives numbers between which the quantity lies, or None if there is none."""

    about: str
    build: Callable  # from a paper and the symbols to something that `define` takes
    solve: Callable


def least(p, q):
    return Min(p, q) if Term in (type(p), type(q)) else np.minimum(p, q)


def most(p, q):
    return Max(p, q) if Term in (type(p), type(q)) else np.maximum(p, q)


def pick(rng, options):
    return rng.choice(list(options.items()))


RATES = {
    "a": lambda a, b: a,
    "b": lambda a, b: b,
    "1": lambda a, b: 1,
    "2": lambda a, b: 2,
    "a + b": lambda a, b: a + b,
    "a/2": lambda a, b: a / 2,
    "a*b": lambda a, b: a * b,
    "min(a, b)": least,
}


def law(up, down):
    """The stationary law of a birth-death chain that starts empty, or None if it drifts off."""
    weights = [1.0]
    while len(weights) <= STATES and up(len(weights) - 1) > 0 and 1e-18 < weights[-1] < 1e18:
        weights.append(weights[-1] * up(len(weights) - 1) / down(len(weights)))
    drifts = len(weights) > STATES or weights[-1] >= 1e18
    return None if drifts else [weight / sum(weights) for weight in weights]


def state(written, n):
    return {"n": n, "n + 1": n + 1}.get(written, written)


def measures(low, high, waiting):
    """For each, the toolkit's term for a queue, and a reward for a state and its entry rate."""
    return {
        "probability": (lambda q: q.probability(low), lambda k, entry: k == low),
        "partial moment": (
            lambda q: q.expectation(lambda k: k * k, low, high),
            lambda k, entry: k * k * (low <= k <= (high or STATES)),
        ),
        "stepped reward": (
            lambda q: q.expectation({0: 1, low + 1: 3}),
            lambda k, entry: 3 if k > low else 1,
        ),
        "transform": (lambda q: q.expectation(lambda k: 0.5**k), lambda k, entry: 0.5**k),
        "number": (lambda q: q.mean_number, lambda k, entry: k),
        "queue": (lambda q: q.mean_queue, waiting),
        "throughput": (lambda q: q.throughput, lambda k, entry: entry),
        "sojourn": (lambda q: q.mean_sojourn, lambda k, entry: k),
        "wait": (lambda q: q.mean_wait, waiting),
    }


def queue_model(rng, about, low, queue, moves, waiting):
    """`moves` gives the rates up, down and of entry, each as a function of the state."""
    name = rng.choice(list(measures(0, 0, waiting)))
    high = rng.choice([None, 2, 5])

    def build(paper, a, b, n):
        term, _ = measures(state(low, n), high, waiting)[name]
        return term(queue(paper, a, b, n))

    def solve(a, b, n):
        up, down, entry = moves(a, b, n)
        if (shares := law(up, down)) is None:
            return None
        _, reward = measures(state(low, n), high, waiting)[name]
        mean = sum(reward(k, entry(k)) * share for k, share in enumerate(shares))
        flow = sum(entry(k) * share for k, share in enumerate(shares))
        return [mean / flow if name in ("sojourn", "wait") else mean]

    return Model(f"{name} ({low=}, {high=}) of {about}", build, solve)


def birth_death(rng):
    names, (first, later, slow, fast) = zip(*(pick(rng, RATES) for _ in range(4)), strict=True)
    servers, capacity = rng.choice([1, 1, 2, 3]), rng.choice([None, None, 1, 2, 4])
    balk, hurry, low = rng.randint(1, 3), rng.randint(1, 3), rng.randint(0, 3)
    match rng.randrange(8):  # one symbolic state at most, since each multiplies the cases
        case 0:
            balk, hurry, servers, capacity = "n + 1", 1, 1, None
        case 1:
            balk, hurry, servers, capacity = 1, "n", 1, None
        case 2:
            balk, hurry, servers, capacity = 1, 1, 1, "n + 1"
        case 3:
            low, servers = "n", 1
    known = rng.random() < 0.5

    def queue(paper, a, b, n):
        return BirthDeath(
            {0: first(a, b), state(balk, n): later(a, b)},
            {0: slow(a, b), state(hurry, n): fast(a, b)},
            servers=servers,
            capacity=state(capacity, n),
            context=paper.context if known else None,
        )

    def moves(a, b, n):
        def up(k):
            return 0 if k == state(capacity, n) else (first if k < state(balk, n) else later)(a, b)

        return up, lambda k: min(k, servers) * (slow if k < state(hurry, n) else fast)(a, b), up

    about = f"rates {names}, {balk=}, {hurry=}, {servers=}, {capacity=}, {known=}"
    return queue_model(rng, about, low, queue, moves, lambda k, entry: max(k - servers, 0))


def slotted(rng):
    early = rng.random() < 0.5

    def queue(paper, a, b, n):
        return BirthDeath.slotted(a / (1 + a), b / (1 + b), early=early)

    def moves(a, b, n):
        p, q = a / (1 + a), b / (1 + b)
        return lambda k: p * (1 - q) if k or early else p, lambda k: q * (1 - p), lambda k: p

    def waiting(k, entry):
        return k and k - 1 + early * entry

    return queue_model(rng, f"slots, {early=}", rng.choice([0, 2, "n"]), queue, moves, waiting)


def markov_chain(rng):
    size, rates = rng.randint(2, 4), RATES | {"max(a - 1, 0)": lambda a, b: most(a - 1, 0)}
    pairs = [(k, (k + 1) % size) for k in range(size)]
    pairs += [tuple(rng.sample(range(size), 2)) for _ in range(2)]
    moves = {pair: pick(rng, rates) for pair in pairs}
    rewards = {state: pick(rng, RATES) for state in rng.sample(range(size), 2)}

    def build(paper, a, b, n):
        chain = MarkovChain({pair: rate(a, b) for pair, (_, rate) in moves.items()})
        return chain.expectation({state: pay(a, b) for state, (_, pay) in rewards.items()})

    def solve(a, b, n):
        generator = np.zeros((size, size))
        for pair, (_, rate) in moves.items():
            generator[pair] = rate(a, b)
        system = np.vstack([(generator - np.diag(generator.sum(1))).T, np.ones(size)])
        p, _, rank, _ = np.linalg.lstsq(system, np.eye(size + 1)[size], rcond=1e-9)
        mean = sum(pay(a, b) * p[state] for state, (_, pay) in rewards.items())
        return [mean] if rank == size else None

    words = {key: name for key, (name, _) in (moves | rewards).items()}
    return Model(f"rates and rewards {words}", build, solve)


def priority_queue(rng):
    """Kleinrock's recursion. Weights that are far apart give static priority, equal ones FCFS."""
    size = rng.randint(2, 3)
    names, rates = zip(*(pick(rng, RATES) for _ in range(size)), strict=True)
    labels, weights = zip(*(pick(rng, RATES) for _ in range(size)), strict=True)
    means = [rng.choice([0.125, 0.25]) for _ in range(size)]
    seconds = [rng.choice([1, 2]) * mean**2 for mean in means]
    rule, own = rng.choice(["fcfs", "static", "delay"]), rng.randrange(size)
    order = rng.sample(range(size), size)

    def build(paper, a, b, n):
        queue = MG1([rate(a, b) for rate in rates], means, seconds)
        if rule == "delay":
            return queue.delay_dependent([weight(a, b) for weight in weights])[own]
        return queue.fcfs() if rule == "fcfs" else queue.static_priority(order)[own]

    def solve(a, b, n):
        loads = [rate(a, b) * mean for rate, mean in zip(rates, means, strict=True)]
        if rule == "static":
            ahead = {k: sum(loads[j] for j in order[:rank]) for rank, k in enumerate(order)}
            served = [min(loads[k], max(1 - ahead[k], 0)) for k in range(size)]
            residual = sum(served[k] * seconds[k] / means[k] / 2 for k in range(size))
            room = 1 - ahead[own] - loads[own]
            return [residual / (1 - ahead[own]) / room] if room > 1e-9 else None
        if sum(loads) > 1 - 1e-9:
            return None
        w = [weight(a, b) if rule == "delay" else 1 for weight in weights]
        fcfs = sum(loads[k] * seconds[k] / means[k] / 2 for k in range(size)) / (1 - sum(loads))
        waits = {}
        for k in sorted(range(size), key=w.__getitem__):
            passed = sum(loads[j] * waits[j] * (1 - w[j] / w[k]) for j in waits)
            passing = sum(loads[j] * (1 - w[k] / w[j]) for j in range(size) if w[j] > w[k])
            waits[k] = (fcfs - passed) / (1 - passing)
        return [waits[own]]

    about = (
        f"class {own} by {rule}: rates {names}, {means=}, {seconds=}, {order=}, weights {labels}"
    )
    return Model(about, build, solve)


def sojourn(x, mu):
    """In an M/M/1 queue, and so long as to deter anyone if that is unstable."""
    if isinstance(x, Term):
        return BirthDeath(x, mu).mean_sojourn
    return 1 / np.maximum(mu - x, 1e-9)


PAYOFFS = {
    "a*x - x^2": lambda x, a, b: a * x - x**2,
    "x^2 - a*x": lambda x, a, b: x**2 - a * x,
    "(a - b)*x": lambda x, a, b: (a - b) * x,
    "x^3 - 3*a*x": lambda x, a, b: x**3 - 3 * a * x,
    "a*x - x^3": lambda x, a, b: a * x - x**3,
    "x^4 - a*x": lambda x, a, b: x**4 - a * x,
    "-abs(x - a)": lambda x, a, b: -abs(x - a),
    "min(a*x, b - x)": lambda x, a, b: least(a * x, b - x),
    "max(a*x, b - x)": lambda x, a, b: most(a * x, b - x),
    "a*x/(x + 2) - x/4": lambda x, a, b: a * x / (x + 2) - x / 4,
    "x*(a - W)": lambda x, a, b: x * (a - sojourn(x + 1, b + 1)),
    "(a - b)*x^2 + x": lambda x, a, b: (a - b) * x**2 + x,
}
UTILITIES = {
    "a - b*x": lambda x, a, b: a - b * x,
    "a - W": lambda x, a, b: a - sojourn(x, b),
    "a/(x + 2) - b/4": lambda x, a, b: a / (x + 2) - b / 4,
    "a - b - x^3": lambda x, a, b: a - b - x**3,
    "1 - a*x^2": lambda x, a, b: 1 - a * x**2,
    "1 + (a - b)*x": lambda x, a, b: 1 + (a - b) * x,
    "(a - x)*(b - x)": lambda x, a, b: (a - x) * (b - x),
}


def near_best(values, quantity, slack):
    """The range of a quantity over the points of a grid that are within `slack` of the best."""
    best = quantity[values >= np.nanmax(values) - slack]
    return [best.min() - 0.01, best.max() + 0.01]


def optimum(rng):
    (name, payoff), (end, high), low = pick(rng, PAYOFFS), pick(rng, RATES), rng.choice([0, 0, -1])

    def build(paper, a, b, n):
        x = paper.real("x")
        paper.assume(x >= low)
        return maximum(payoff(x, a, b), over=(x, low, high(a, b)))

    def solve(a, b, n):
        grid = np.linspace(low, high(a, b), 20_001)
        return near_best(payoff(grid, a, b), grid, 0.005)

    return Model(f"maximiser of {name} from {low} to {end}", build, solve)


def equilibrium(rng):
    (name, utility), (end, high) = pick(rng, UTILITIES), pick(rng, RATES)

    def build(paper, a, b, n):
        x = paper.nonnegative("x")
        return joining(utility(x, a, b), over=(x, 0, high(a, b)))

    def solve(a, b, n):
        grid = np.linspace(0, high(a, b), 10_001)
        signs = np.sign([1, *utility(grid, a, b), -1])
        resting = np.flatnonzero(signs[:-1] * signs[1:] <= 0).clip(0, len(grid) - 1)
        return [grid[resting].min() - 0.01, grid[resting].max() + 0.01]

    return Model(f"equilibrium of {name} from 0 to {end}", build, solve)


OBJECTIVES = {
    "a*x + b*y": lambda x, y, a, b: a * x + b * y,
    "a*x - x^2 + b*y - y^2": lambda x, y, a, b: a * x - x**2 + b * y - y**2,
    "x*y": lambda x, y, a, b: x * y,
    "(x - a)^2 + y": lambda x, y, a, b: (x - a) ** 2 + y,
    "x^3 - 3*x - y^2": lambda x, y, a, b: x**3 - 3 * x - y**2,
}
LIMITS = {
    "x + y <= b": lambda x, y, a, b: [x + y <= b],
    "x <= a, y <= 1": lambda x, y, a, b: [x <= a, y <= 1],
    "x + 2*y <= 2": lambda x, y, a, b: [x + 2 * y <= 2],
    "x + y <= a - 1": lambda x, y, a, b: [x + y <= a - 1],
    "y <= b": lambda x, y, a, b: [y <= b],
}


def program(rng):
    (name, objective), (words, limits) = pick(rng, OBJECTIVES), pick(rng, LIMITS)
    minimize, of_point = rng.random() < 0.4, rng.random() < 0.5

    def build(paper, a, b, n):
        x, y = paper.real("x y")
        constraints = [x >= 0, y >= 0, *limits(x, y, a, b)]
        options = {"minimize": minimize, "context": paper.context}
        found = Program(objective(x, y, a, b), [x, y], constraints, **options).optimum()
        return found.point[x] if of_point else found.value

    def solve(a, b, n):
        x, y = np.meshgrid(np.arange(6 * 64) / 64, np.arange(6 * 64) / 64)
        feasible = np.all(limits(x, y, a, b), axis=0)
        if not feasible.any():
            return None
        values = np.where(feasible, objective(x, y, a, b), np.nan)
        signed = -values if minimize else values
        unbounded = np.nanmax(signed) > np.nanmax(signed[:, :-1])
        return None if unbounded else near_best(signed, x if of_point else values, 0.001)

    return Model(f"{name} with {words}, {minimize=}, {of_point=}", build, solve)


MODELS = [birth_death, slotted, markov_chain, priority_queue, optimum, equilibrium, program]
