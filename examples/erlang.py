"""Many servers, their number a symbol: loss, waiting, endless capacity and abandonment."""

from derive import BirthDeath, Eq, Paper, Piecewise, diff, hints, maximize, oo

paper = Paper(
    "erlang",
    title="Erlang's loss, delay and abandonment models",
    citation="After Erlang (1917), Messerli (1972), and Mandelbaum and Zeltyn (2007)",
)
lam, mu, theta, R, k = paper.positive(
    "lambda mu theta R k",
    "Arrival rate",
    "Service rate",
    "Rate at which a waiting customer gives up",
    "Revenue from a customer",
    "Cost of a server",
)
lam2 = paper.positive("lambda_2", "A larger arrival rate")
c = paper.integer("c", "Number of servers", least=1)
n = paper.integer("n", "Any number of servers or customers", least=0)
a = paper.define("a", lam / mu, "Offered load")

paper.section("No waiting room, an endless one, or endless servers")
loss = BirthDeath(lam, mu, servers=n, capacity=n)
B = paper.define("B", loss.probability(n), "Chance of loss with no waiting room", of=n)
B_c = paper.define("B_c", B(c), "The same with $c$ servers")
delay = BirthDeath(lam, mu, servers=c)
waits = Piecewise((delay.expectation(1, low=c), delay.stable), (1, True))
C_c = paper.define("C_c", waits, "Chance of waiting with an endless one")
endless = BirthDeath(lam, mu, servers=oo)
P_inf = paper.define("P_inf", endless.probability(c), "Chance of $c$ with endless servers")
paper.claim("loss", B, printed="a^n/factorial(n)/sum(a^i/factorial(i), (i, 0, n))")
formula = paper.claim("delay", C_c, printed="c*B_c/(c - a*(1 - B_c))", assume=a < c)
paper.claim("endless", P_inf, printed="exp(-a)*a^c/factorial(c)")
paper.claim("claim-3-endless", P_inf < B_c, "Loss is likelier than $c$ with endless servers.")
text = "One who must wait does so as in a single fast queue."
paper.claim("claim-3-wait", Eq(delay.mean_wait, C_c / (c * mu - lam)), text, assume=a < c)

paper.section("Waiting customers give up")
impatient = BirthDeath(lam, mu, servers=c, abandonment=theta)
P_wait = paper.define("P_wait", impatient.expectation(1, low=c), "Chance of waiting")
flow = impatient.expectation({0: lambda busy: mu * busy, c: mu * c})
P_ab = paper.define("P_ab", 1 - flow / lam, "Chance of giving up: the share that is not served")
J = paper.define("J", "sum(product(lambda/(c*mu + j*theta), (j, 1, n)), (n, 0, oo))")
paper.claim("wait", P_wait, printed="B_c*J/(1 + B_c*(J - 1))")
paper.claim("abandon", P_ab, printed="P_wait*(1 - c/a + c/(a*J))")
paper.claim("claim-4", Eq(lam * P_ab, theta * impatient.mean_queue), "Those who leave had waited.")
alike = BirthDeath(lam, mu, servers=c, abandonment=mu).probability(n)
text = "If $theta = mu$, the number present is Poisson."
paper.claim("claim-4-poisson", alike, text, printed="exp(-a)*a^n/factorial(n)")

paper.section("The shape of the loss")
paper.claim("claim-5", diff(B(2), lam, 2) >= 0, "Loss is convex in the load.", expect="refuted")
recurrence = Eq(B(0), 1) & Eq(B(n + 1), a * B / (n + 1 + a * B))
step = paper.claim("claim-1", recurrence, "Erlang's recurrence.")

# Each proof takes a step of the recurrence, and then forgets what B and a stand for.
onward = [hints.use(step), hints.lemma(a > 0), hints.hide(b_1=B(n + 1), b_0=B, x=a)]
idle = n - a * (1 - B)
bounds = (B > 0) & (B * (n + a) <= a) & (idle >= 0) & (idle * (2 * idle + 2 + a - n) >= n)
text = "Bounds on the loss, and on the mean number of idle servers."
known = hints.use(paper.lemma("bounds", bounds, text, by=[hints.induction(n, 0), *onward]))
steps = [hints.use(formula), hints.use("bounds", n=c), hints.hide(w=C_c, b=B_c)]
paper.claim("claim-3-delay", B_c < C_c, "Waiting is likelier than loss.", assume=a < c, by=steps)
busier = {lam: lam2}
B2, steps = B.subs(busier), [hints.induction(n, 1), known, hints.use(step, busier)]
steps += [hints.use(step), hints.hide(d_1=B2(n + 1), d_0=B2, b_1=B(n + 1), b_0=B)]
text = "Loss rises with the load."
paper.claim("claim-2-load", B2 > B, text, assume=[lam2 > lam, n >= 1], by=steps)
paper.claim("claim-2-falls", B(n + 1) < B, "It falls as servers are added.", by=[known, *onward])
drop, more = B - B(n + 1), {n: n + 1}
ahead = hints.hide(b_2=B(n + 1).subs(more))
margin = n * (idle + 1) * (idle + 1 - a) + 2 * (idle + 1) ** 2 + a * idle * (idle + 1 + a)
steps = [known, hints.use(step, more), ahead, *onward]
steps += [hints.lemma(margin > 0, by=hints.cases(idle + 1 >= a))]
convex = paper.claim("claim-2-convex", drop.subs(more) < drop, "It is strictly convex.", by=steps)
best = maximize(R * lam * (1 - B) - k * n, over=n, by=[hints.use(convex), ahead, onward[-1]])
paper.define("c_best", best, "The owner's number of servers")
