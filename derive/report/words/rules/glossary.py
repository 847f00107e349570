"""Letters for the long parts of an argument's formulas, and the words that explain them."""

from collections.abc import Iterator
from functools import lru_cache

from derive.core.functions import Eq
from derive.core.readable.appearance import parts, shown, size
from derive.core.term import Term
from derive.report import formulas
from derive.report.prose import Display, Prose, counted, listed, say
from derive.report.words.notation import Notation, named, replaced

ATOM, NAMED, DESCRIBED = 9, 64, 220  # the sizes past which an atom and a sum are named, and hidden
_ARITHMETIC = ("+", "*", "/", "neg", "num")
_LETTERS = {"root": "rqw", "floor": "mkj", "log": "Lyz"}


class Glossary:
    """Names the long atoms of a form, and its long sums. `form` has the author's names already."""

    def __init__(self, form: Term, notation: Notation, keep_whole: bool = True) -> None:
        self._notation, self._used = notation, set[str]()
        self._new: list[Term] = []
        self._entries: list[Prose] = []
        for atom in dict.fromkeys(_atoms(form)):
            if size(atom) > ATOM and atom.op != "name" and atom not in notation.atoms:
                letter = notation.letter(_LETTERS.get(atom.op, "yzw"), notation.taken)
                notation.atoms[atom] = named(letter.value, atom)
                self._new.append(Eq(notation.atoms[atom], atom))
        self._sums: dict[Term, Term] = {}
        form = self.short(form)
        for term in dict.fromkeys(_brackets(form)):
            if size(term) > (DESCRIBED if keep_whole and term is form else NAMED):
                name = self._sums[term] = named(notation.letter("PQSTUV", self._used).value, term)
                whole = [Display(Eq(name, bracketed(term)))]
                self._entries.append(
                    list(whole) if size(term) <= DESCRIBED else say("{} is {}", name, _about(term))
                )

    def short(self, term: Term) -> Term:
        return replaced(replaced(term, self._notation.atoms, {}), self._sums, {})

    @property
    def opening(self) -> Prose:
        return say("Write {}. ", listed(self._new)) if self._new else []

    @property
    def where(self) -> Prose:
        return say(", where {}", listed(self._entries)) if self._entries else []


@lru_cache(maxsize=1 << 14)
def bracketed(term: Term) -> Term:
    """A difference that is one summand of a sum keeps its brackets."""
    if term.op not in _ARITHMETIC and term.op != "^":
        return term
    args = tuple(map(bracketed, term.args))
    if term.op == "+":
        differing = (a.op == "+" and any(part.op == "neg" for part in a.args) for a in args)
        args = tuple(formulas.group(a) if d else a for a, d in zip(args, differing, strict=True))
    return Term(term.op, args, term.value)


def _is_arithmetic(term: Term) -> bool:
    return term.op in _ARITHMETIC or (term.op == "^" and term.args[1].op == "num")


def _atoms(term: Term) -> Iterator[Term]:
    term = shown(term)
    if _is_arithmetic(term) or term.is_formula:
        yield from (atom for part in parts(term) for atom in _atoms(part))
    else:
        yield term


def _brackets(term: Term) -> Iterator[Term]:
    """The outermost sums."""
    if term.op == "+":
        yield term
    elif _is_arithmetic(term) or term.is_formula:
        yield from (found for part in parts(term) for found in _brackets(part))


def _about(polynomial: Term) -> Prose:
    """A sum that is too long to print, as a polynomial in its letters and its brackets."""
    summands = [summand.args[0] if summand.op == "neg" else summand for summand in polynomial.args]
    powers = [dict(_powers(summand)) for summand in summands]
    letters = sorted(dict.fromkeys(base for own in powers for base in own), key=size)
    signs = {summand.op != "neg" for summand in polynomial.args}
    which = "" if len(signs) > 1 else ", all positive" if True in signs else ", all negative"
    degree, length = max(sum(own.values()) for own in powers), counted(len(summands), "coefficient")
    named = listed(letters) if sum(map(size, letters)) <= NAMED // 2 else "the factors below"
    return say(f"a polynomial of degree {degree} in {{}} with {length}{which}", named)


def _powers(term: Term) -> Iterator[tuple[Term, int]]:
    if term.op == "*":
        yield from (power for factor in term.args for power in _powers(factor))
    elif term.op == "^" and term.args[1].op == "num" and term.args[1].value.denominator == 1:
        yield term.args[0], int(term.args[1].value)
    elif term.op != "num":
        yield term, 1
