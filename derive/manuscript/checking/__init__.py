"""Each step against what came before. Floating point steers; only the checker gives verdicts."""
