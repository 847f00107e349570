"""The paper's claims. Each part adds its own to `paper`, in the paper's order."""

from importlib import import_module

from derive.papers.competition.model import paper

_PARTS = "first_order two_firms many_firms on_graph tables conclusion"
for _part in _PARTS.split():
    import_module(f"derive.papers.competition.claims.{_part}")

__all__ = ["paper"]
