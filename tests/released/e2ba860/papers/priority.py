"""Two classes share a server. If each pays for the delay it causes, neither poses as the other."""

from derive import MG1, Eq, Iff, Paper, diff

paper = Paper("priority", title="Prices for two priority classes")
x_1, x_2, c_1, c_2, mu = paper.positive(
    "lambda_1 lambda_2 c_1 c_2 mu",
    "Arrival rate of class 1",
    "Arrival rate of class 2",
    "Cost of a unit of waiting to class 1",
    "Cost of a unit of waiting to class 2",
    "Service rate",
)
paper.assume(x_1 + x_2 < mu)

queue = MG1([x_1, x_2], mean=1 / mu, second_moment=2 / mu**2)
first, second = queue.static_priority()
W_1 = paper.define("W_1", first, "Mean wait of class 1, which is served first")
W_2 = paper.define("W_2", second, "Mean wait of class 2")
W = paper.define("W", queue.fcfs(), "Mean wait without priorities")

cost = paper.define("D", c_1 * x_1 * W_1 + c_2 * x_2 * W_2, "Waiting cost per unit of time")
p_1 = paper.define("p_1", diff(cost, x_1) - c_1 * W_1, "Cost that a class 1 customer causes others")
p_2 = paper.define("p_2", diff(cost, x_2) - c_2 * W_2, "Cost that a class 2 customer causes others")

paper.claim(
    "conservation",
    Eq(x_1 * W_1 + x_2 * W_2, (x_1 + x_2) * W),
    "Priorities move waiting between the classes and do not change its total.",
)
paper.claim(
    "priority-pays",
    Iff(cost < (c_1 * x_1 + c_2 * x_2) * W, c_1 > c_2),
    "Serving class 1 first lowers the cost exactly when its time is worth more.",
)

paper.assume(c_1 > c_2)
paper.claim("prices", (p_1 > p_2) & (p_2 > 0), "Both classes pay, and priority costs more.")
paper.claim(
    "incentives",
    (p_1 + c_1 * W_1 < p_2 + c_1 * W_2) & (p_2 + c_2 * W_2 < p_1 + c_2 * W_1),
    "At these prices each customer prefers the priority that is meant for its class.",
)
