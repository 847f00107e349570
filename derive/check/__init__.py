"""The certificate checker. It searches for nothing and imports neither SymPy nor z3.

Read it in this order: `polynomial` and `facts` (signs of polynomials), `algebra` (rules on
them), `calculus`, `series`, `rational`, `atoms`, `angles` and `translate` (terms to polynomials),
`algebraic`, `values`, `evaluate`, `sums` and `roots` (terms to numbers), `axioms`, `analysis`,
`summation`, `integration`, `asymptotics`, `functions` and `rules` (rules on statements), `replay`,
`versions`, `format_1` and `evidence`.
`derive.core.proof` lists the rules.
"""
