"""Terms to LaTeX, and to and from SymPy. No verdict rests on these."""
