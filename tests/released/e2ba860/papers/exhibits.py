from derive import Paper

paper = Paper("exhibits", title="Waits & tolls")
x, mu = paper.positive("lambda mu")
W = paper.define("W", 1 / (mu - x), "Mean time in the system")

paper.claim("lemma-1", W > 0, assume=x < mu)
paper.figure("figure-1", "The wait at $mu = 2$", W, over=(x, 0, 1.8), at={mu: 2})
paper.table("table-1", "Waits at $mu = 2$", ["$lambda$", "$W$"], [[0, 0.5], [1, 1]])
