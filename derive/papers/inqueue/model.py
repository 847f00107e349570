"""The model, its symbols and its conventions."""

from functools import partial

from derive import Paper
from derive.papers.inqueue import CITATION, TITLE

paper = Paper(
    "inqueue",
    TITLE,
    CITATION,
    "Extracted text was read, not the PDF. It lacks the proofs, the bodies of Tables 1 and 2 and "
    "the figures, so nothing here is compared with those.",
)
proved = partial(paper.claim, expect="proved")
lemma = partial(paper.lemma, expect="proved")

rho, nu = paper.positive(
    "rho nu", "Traffic intensity $lambda/mu$", "Normalised price $mu*P/C$, the paper's $nu_P$"
)
i, x, N, X, K = paper.integer(
    "i x N X K",
    "A customer's place in the ordinary line",
    "The place of the customer who is about to be asked",
    "Ordinary customers, $i + j$",
    "The longest ordinary line that rests under an X-strategy",
    "Buffer size",
    least=1,
)
j, k = paper.integer("j k", "Ordinary customers behind her", "Priority customers", least=0)
n, r, s = paper.integer("n r s", *["A count"] * 3, least=0)
paper.real("sigma_110 sigma_111 sigma_200 sigma_201", *["An action: 1 to buy"] * 4)
paper.real("W_100 W_101 W_102 W_110 W_111 W_200 W_201", *["A cost when the round is over"] * 7)

paper.describe(
    "Customers of an M/M/1 queue may pay once for preemptive priority. Under the simultaneous "
    "rule (Definition 1) all ordinary customers decide together, at any time. Under the "
    "sequential rule (Definition 3) each arrival starts a round, in which they are asked one "
    "by one from the head. Under purchase upon arrival only the newcomer is asked. Units are "
    "such that $mu = 1$ and $C = 1$, and a cost is minus the paper's value. A customer at the "
    "position $(i, j, k)$ who buys, with nobody ahead of her buying at that instant, incurs "
    "$k + 1 + nu$. A strategy is listed by the positions that buy; 110 is short for $(1, 1, 0)$."
)
paper.describe(
    "For a buffer of two or three the value equations are solved for every strategy, as functions "
    "of $rho$ and $nu$. An action is then a best reply on one side of some price. Strategies are "
    "split by their actions into classes, until a class is a single strategy or all its members "
    "share two conditions on the price that cannot hold together."
)

BUY = "The indifferent buy."
WAIT = "A lone buyer who deviates waits for the next event."
WAIT_AND_BUY = f"{WAIT} {BUY}"
LEAST = "The indifferent buy, and the equilibrium with the fewest purchases is selected."
COMPLETION = "An X-strategy is an equilibrium if some completion of it off the path is."
for convention in (
    "An arrival that finds a finite buffer full is lost and starts no round. The paper leaves "
    "this boundary condition unstated.",
    "An action must be optimal at every position, on the path of play or off it. Definition 4 "
    f"fixes play on the path only. {COMPLETION}",
    "Under the simultaneous rule, a lone buyer who deviates waits for the next arrival or service, "
    "by (3a) and (3b). As printed, (5) compares her value with itself.",
    "Under purchase upon arrival, a newcomer who sees $N_o$ ordinary and $N_p$ priority customers "
    "decides once, at the position $(N_o + 1, 0, N_p)$.",
    "Definitions 1 and 3 allow either action at a tie. Each claim that needs a tie rule says so; "
    "the rule is then that the indifferent buy, except in Tables 1 and 2.",
    "Without a buffer limit the value equations have many solutions. The expected cost is the one "
    "that is least, and it grows at most linearly with the queue.",
    "Where equilibria coexist, a revenue is that of the one with the fewest purchases per unit "
    "time, in the spirit of the authors' choice of the Pareto-dominant one in Proposition 1.",
):
    paper.convention(convention)
