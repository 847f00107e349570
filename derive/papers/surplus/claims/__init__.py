"""The paper's claims. Each part adds its own to `paper`, in the paper's order."""

from importlib import import_module

from derive.papers.surplus.model import paper

_PARTS = "system cubics roots optimum shapes conjecture algorithm game table figures findings"
for _part in _PARTS.split():
    import_module(f"derive.papers.surplus.claims.{_part}")

__all__ = ["paper"]
