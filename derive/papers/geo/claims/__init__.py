"""The paper's claims, in its order: Sections 2 and 3 in `pricing` and `schemes`, 4 in `statics`."""

from derive.papers.geo.claims import pricing, schemes, statics
from derive.papers.geo.model import paper

__all__ = ["paper", "pricing", "schemes", "statics"]
