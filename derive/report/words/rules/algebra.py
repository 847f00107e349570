"""A step of algebra in words: its argument if the tree has one, and else a sentence."""

from dataclasses import dataclass

from derive.check.replay import Checked
from derive.core.functions import Eq, product, total
from derive.core.operators import COMPARISONS
from derive.core.proof import (
    Lemma,
    Parts,
    Reduce,
    Solve,
    has,
)
from derive.core.readable.appearance import has_branches, positively, restates, size, visible
from derive.core.readable.argument import Argument, gap_of
from derive.core.readable.routine import is_linear, is_plain, is_reduction
from derive.core.term import FALSE, ONE, ZERO, Term
from derive.report import formulas
from derive.report.prose import Display, Piece, Prose, capitalised, listed, merged, say
from derive.report.words.notation import Notation
from derive.report.words.outline import outline
from derive.report.words.rules.glossary import Glossary, bracketed
from derive.report.words.sources import Origins, cited, goal_of, grounds, reason, routinely

INLINE, SUBJECT, COMMON, CITED = 14, 30, 70, 24  # the sizes of formulas that stand in these places
_WORDS = {">": "positive", "<": "negative", ">=": "nonnegative", "<=": "nonpositive"}
_WORDS |= {"!=": "not zero"}


def unargued(node: Checked, notation: Notation, origins: Origins) -> Prose:
    """An `algebra` step, of which only the kind of its moves is told."""
    goal = goal_of(node)
    if goal.claim.op == "defined":
        return say("No denominator vanishes, and every root and logarithm exists. ")
    if goal.claim is FALSE and is_plain(goal, node.step):
        return say("There is a contradiction in {}. ", grounds([node], origins, notation))
    if is_reduction(goal, node.step) and not is_linear(goal.claim):
        roots = any(term.op in ("root", "sqrt") for term in goal.claim.walk())
        solved = roots and has(node.step, Solve, Reduce)
        lead = say("by each root's equation, and " * solved + _manner(goal.claim))
        if equations := [a for a in goal.assumptions if a.op == "="]:
            lead = say("with {} put in", cited(equations, origins, notation))
        return capitalised(say("{}, the left side reduces to the right. ", lead))
    if is_plain(goal, node.step):
        return routinely(node, origins, notation)
    return outline(node.step, notation, basis=grounds([node], origins, notation))


def argument_of(node: Checked) -> Argument | None:
    """The argument that a lemma states, if it is about the goal in the way that the words say."""
    if not isinstance(node.step, Lemma) or not isinstance(_sides(node).step, Parts):
        return None
    argument, claim = Argument.of(goal_of(node.children[0]).claim), positively(goal_of(node).claim)
    if argument is None or any(part.op == "and" for part in argument.claim.args):
        return None
    subjects = tuple(identity.args[0] for identity in argument.identities if identity.args)
    kinds = {identity.op for identity in argument.identities}
    if claim.op in COMPARISONS:
        allowed = [(gap_of(claim)[0],), claim.args[1:] if claim.op == "=" else ()]
        fits = not kinds or (kinds == {"="} and subjects in allowed)
    elif kinds == {"="} and len(subjects) == 1:
        multiple, rest = argument.identities[0].args[1], node.children[1]
        positive = isinstance(rest.step, Lemma) and goal_of(rest.children[0]).claim
        fits = claim.op == "<->" and multiple.op == "*" and positive is (multiple.args[0] > 0)
    else:
        common = {identity.args[-1:] for identity in argument.identities}
        fits = {claim.op} == kinds == {"<->"} and subjects == claim.args and len(common) == 1
    return argument if fits else None


@dataclass(frozen=True)
class Argued:
    """A lemma that states an argument, and the claim that follows from it."""

    node: Checked
    argument: Argument
    notation: Notation
    origins: Origins

    def tell(self) -> Prose:
        claim = positively(goal_of(self.node).claim)
        if claim.op == "=":
            return self._equation(claim)
        if claim.op != "<->":
            return self._inequality(claim)
        return self._common_comparison() if self.argument.identities[1:] else self._multiple()

    def _inequality(self, claim: Term) -> Prose:
        gap, word = self._gap(gap_of(claim)[0]), _WORDS[gap_of(claim)[1]]
        if not self.argument.identities:
            since = self._since(Glossary(FALSE, self.notation))
            return say(f"As it stands, this is {word} term by term{{}}. ", since)
        whole = self.argument.identities[0].args[1]
        if (form := self.notation.folded(whole)).op == "name" and whole.op in (
            "+",
            "*",
            "/",
            "neg",
        ):
            form = Term(whole.op, tuple(map(self.notation.folded, whole.args)))
        signs = self._facts(equations=False)
        if (
            len(signs) == 1
            and not self._given()
            and signs[0][0].args[0] is form
            and restates(gap, form)
        ):
            return say("This holds {}. ", signs[0][1])
        if whole is ZERO and self._given():
            return capitalised(say("{}this holds with equality. ", self._given()))
        glossary = Glossary(form, self.notation)
        short, since = bracketed(glossary.short(form)), self._since(glossary)
        lead = "in the branch that applies, " * (has_branches(gap) and not has_branches(form))
        if not form.free and form.op in ("num", "neg", "/") and not signs:
            subject = gap if size(gap) < 12 else "the difference of the sides"
            return capitalised(say("{}{} is {}. ", self._given() or lead or "here ", subject, form))
        if restates(gap, form) and not self._given():
            text = f"{{}}Here {{}}{{}} is {word}{{}}. "
            return say(text, glossary.opening, short, glossary.where, since or _unaided(form))
        prose = self._identity(gap, short, glossary, lead)
        if glossary.where or size(short) > SUBJECT:
            return prose + say(f"This is {word}{{}}. ", since or _unaided(form))
        if len(signs) == 1 and signs[0][0].args[0] in (form, *form.args[: form.op == "neg"]):
            since = say(" {}", signs[0][1])
        return say(f"{{}}, which is {word}{{}}. ", _unended(prose), since or _unaided(form))

    def _identity(
        self, gap: Term, form: Term, glossary: Glossary, lead: str = "", given: bool = True
    ) -> Prose:
        equation = Eq(gap, form)
        stated = say("we have {}", equation if size(equation) < INLINE else Display(equation))
        if size(gap) > SUBJECT and goal_of(self.node).claim.op != "<->":
            subject = "the difference of the two sides" if gap.op == "+" else "the expression"
            stated = say(subject + " equals {}", Display(form))
        return glossary.opening + capitalised(
            say("{}{}{}{}. ", lead, self._given() if given else [], stated, glossary.where)
        )

    def _equation(self, claim: Term) -> Prose:
        lead, right = (
            self._given() or say(_manner(claim) + ", "),
            self.notation.folded(claim.args[1]),
        )
        outcome = say("the left side reduces to the right")
        for identity in self.argument.identities:
            if identity.args[0] is not claim.args[1]:
                if identity.args[1] is ZERO:
                    break
                return self._vanishing(*identity.args)
            common = self.notation.folded(identity.args[1])
            hiding = any(t.op in ("name", "diff", "sum") for t in visible(right))
            bare = not hiding and not has_branches(right) and size(right) > 3
            sides = (right, self.notation.folded(claim.args[0]))
            repeats = bare or (any(restates(side, common) for side in sides) and common.free)
            if not repeats and size(common) <= COMMON:
                value = Display(common) if size(common) > SUBJECT else common
                outcome = say("both sides reduce to {}", value)
        return capitalised(say("{}{}. ", lead, outcome))

    def _vanishing(self, gap: Term, form: Term) -> Prose:
        """A gap that is a sum of multiples of known equations."""
        summands = form.args if form.op == "+" else (form,)
        if any(summand.op != "*" or summand.args[2:] for summand in summands):
            return unargued(self.node, self.notation, self.origins)
        pairs = [(self.notation.folded(s.args[0]), self._gap(s.args[1])) for s in summands]
        whys = listed(map(list, dict.fromkeys(tuple(w) for _, w in self._facts(equations=True))))
        if len(pairs) == 1 and not pairs[0][0].free:
            return say("Rearranged, this is the equation that holds {}. ", whys)
        if any(size(known) > COMMON for _, known in pairs):
            return capitalised(say("{}the left side reduces to the right. ", self._given()))
        glossary = Glossary(product(m for m, _ in pairs), self.notation, keep_whole=False)
        whole = total(_times(glossary.short(m), glossary.short(known)) for m, known in pairs)
        which = "The last factor of each term is" if summands[1:] else "The last factor is"
        prose = self._identity(self._gap(gap), whole, glossary, given=False)
        return prose + say(which + " 0 {}. ", whys)

    def _common_comparison(self) -> Prose:
        common = self.notation.folded(self.argument.identities[0].args[1])
        glossary = Glossary(common, self.notation)
        text = "{}Cleared of the factors whose signs the hypotheses fix, each side says that {}{}. "
        return say(text, glossary.opening, glossary.short(common), glossary.where)

    def _multiple(self) -> Prose:
        whole, multiple = self.argument.identities[0].args
        multiplier, factor = self.notation.folded(multiple.args[0]), self._gap(multiple.args[1])
        glossary = Glossary(multiplier, self.notation, keep_whole=False)
        factor = formulas.group(factor) if factor.op in ("+", "neg") else factor
        form = product([bracketed(glossary.short(multiplier)), factor])
        why = say("The multiplier is positive{}. ", self._since(glossary))
        return self._identity(self._gap(whole), form, glossary) + (why if multiplier.free else [])

    def _gap(self, gap: Term) -> Term:
        """The sides of a comparison keep their names, even if their difference has one."""
        difference = gap.op == "+" and len(gap.args) == 2 and gap.args[1].op == "neg"
        if difference and gap not in goal_of(self.node).claim.walk():
            left, right = map(self.notation.folded, (gap.args[0], gap.args[1].args[0]))
            return Term("+", (left, -right))
        return self.notation.folded(gap)

    def _facts(self, equations: bool) -> list[tuple[Term, Prose]]:
        """The equations or the signs that the argument takes, each with its reason."""
        proofs = _sides(self.node).children[len(self.argument.identities) :]
        return [
            (self.notation.folded(fact), reason(proof, self.origins, self.notation))
            for fact, proof in zip(self.argument.facts, proofs, strict=True)
            if (fact.op == "=") == equations
        ]

    def _given(self) -> Prose:
        """`with x = y by step 1, `; a long equation is only cited."""
        clauses: list[Prose] = []
        for equation, why in self._facts(equations=True):
            cited = say("the equation that holds {}", why)
            clause = say("{} {}", equation, why) if size(equation) <= CITED else cited
            clauses += [clause] * (clause not in clauses)
        return say("with {}, ", listed(clauses)) if clauses else []

    def _since(self, glossary: Glossary) -> Prose:
        groups: dict[tuple[Piece, ...], list[Term]] = {}
        remarks: Prose = []
        for fact, why in self._facts(equations=False):
            if fact.op == "or":
                remarks = say("; {}, not every summand is 0", why)
            else:
                groups.setdefault(tuple(merged(why)), []).append(glossary.short(fact))
        clauses = [say("{} {}", listed(facts), list(why)) for why, facts in groups.items()]
        return (say(", since {}", listed(clauses, ", and ")) if clauses else []) + remarks


def _sides(lemma: Checked) -> Checked:
    """The proof of a lemma's parts, which may come after a lemma on the signs of denominators."""
    side = lemma.children[0]
    return side.children[1] if isinstance(side.step, Lemma) else side


def _unended(sentence: Prose) -> Prose:
    *start, last = merged(sentence)
    return [*start, last.removesuffix(". ") if isinstance(last, str) else last]


def _times(multiplier: Term, gap: Term) -> Term:
    gap = formulas.group(gap) if gap.op in ("+", "neg", "*", "/") else gap
    return -gap if multiplier is -ONE else product([multiplier, gap])


def _manner(equation: Term) -> str:
    if any(term.op == "sum" for term in equation.walk()):
        return "with the sums in closed form, and over a common denominator"
    if has_branches(equation):
        return "in the branch that applies"
    return "over a common denominator"


def _is_difference(term: Term) -> bool:
    return term.op == "+" and any(part.op == "neg" for part in term.args)


def _unaided(form: Term) -> Prose:
    squares = (t for t in visible(form) if t.op == "^" and t.args[1].op == "num")
    if any(t.args[1].value % 2 == 0 and _is_difference(t.args[0]) for t in squares):
        return say(", since a square is never negative")
    return say(" term by term" if any(t.op == "+" for t in visible(form)) else "")
