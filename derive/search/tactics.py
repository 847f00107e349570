"""The methods, in the order in which they are tried on a goal."""

from derive.search.analysis import estimates, integrals, limits, radicals
from derive.search.functions import roots
from derive.search.functions import tactic as functions
from derive.search.methods import (
    implicit,
    induction,
    intervals,
    least,
    monotone,
    powers,
    structure,
    transcendental,
)
from derive.search.methods.prover import Tactic
from derive.search.sums import factorials, summation

TACTICS: tuple[Tactic, ...] = (
    structure.immediate,
    structure.connectives,
    functions.quantifier,
    roots.implicit,
    functions.instances,
    integrals.integrals,
    estimates.existence,
    powers.vast_powers,
    powers.high_powers,
    structure.lightness,
    structure.relevance,
    factorials.ranges,
    structure.polynomial,
    limits.limits,
    integrals.expansions,
    least.least_integers,
    structure.substitution,
    summation.summation,
    summation.bases,
    structure.generalisation,
    radicals.radicals,
    transcendental.likely_axioms,
    estimates.comparison,
    induction.termwise,
    induction.enumeration,
    induction.natural_induction,
    functions.special_instances,
    induction.strengthening,
    summation.plain_summation,
    factorials.edges,
    factorials.order,
    implicit.inversion,
    transcendental.logarithms,
    monotone.monotone,
    transcendental.other_axioms,
    induction.late_induction,
    induction.strong_induction,
    intervals.subdivision,
    structure.solver,
    powers.fewer_variables,
    intervals.at_contact,
    intervals.middle_and_ends,
)
