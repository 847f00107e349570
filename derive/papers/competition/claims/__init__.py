"""The paper's claims, in its order."""

from derive.papers.competition.claims import conclusion, many_firms, on_graph, tables, two_firms
from derive.papers.competition.model import paper

__all__ = ["paper"]

two_firms.declare()
tables.figure()
tables.first_table()
many_firms.declare()
on_graph.declare()
tables.second_table()
conclusion.declare()
