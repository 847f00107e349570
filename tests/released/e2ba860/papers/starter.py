"""A paper for `derive`. Put your own model and claims in the place of these."""

from derive import BirthDeath, Paper, diff, maximize

paper = Paper("starter", title="Tolls in an unobservable M/M/1 queue")

# The symbols, and what is assumed of them throughout.
x, mu, R, C = paper.positive("x mu R C", "Joining rate", "Service rate", "Reward", "Waiting cost")
paper.assume(x < mu, C < R * mu)

# The model. Closed forms are derived from it, not typed in.
queue = BirthDeath(arrival=x, service=mu)
W = paper.define("W", queue.mean_sojourn, "Mean time in the system")
best = paper.define("x^*", maximize(x * (R - C * W), over=x), "Best joining rate")
paper.define("toll", R - C * W(x=best), "Toll that brings it about")

# A formula of the manuscript, as plain text or LaTeX, is compared with the derived one.
paper.claim("eq-1", W, "The mean time in the system.", printed="1/(mu - x)")
paper.claim("eq-2", best, "The best joining rate.", printed=r"\mu - \sqrt{\frac{C \mu}{R}}")

# Any other statement is written in Python, or as text with the names above.
paper.claim("proposition-1", diff(best, R) > 0, "A larger reward admits more customers.")
paper.claim("proposition-2", "0 < toll < R", "The toll takes a part of the reward.")

# A false claim gets a counterexample. Without `expect` it would also fail the run.
paper.claim("conjecture", best < mu / 2, "The server is mostly idle.", expect="refuted")
