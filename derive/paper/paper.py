"""A paper, written down once: its model, its claims, its tables and its figures."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from derive.core.derivation import Derivation, Obligation, Step, derivations
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Iff
from derive.core.statement import Statement, Verdict
from derive.core.term import Label, Term, symbol
from derive.model.base.algebra import Unread
from derive.paper import markdown, reach, reading
from derive.paper.claim import Claim, Grade, Role, Uncheckable
from derive.paper.exhibits import Definition, Figure, Rows, Table
from derive.paper.setting import Setting
from derive.paper.solver import Solver
from derive.search.base.hints import Hints, as_hints
from derive.search.context import Deferred
from derive.syntax import symbol_name


class Paper(Setting):
    """`source` says what copy of the paper was read. Claims keep the order they are given in."""

    def __init__(self, id: str, title: str = "", citation: str = "", source: str = "") -> None:
        super().__init__()
        self.id = reading.file_name(id)
        self.title, self.citation, self.source = str(title or id), str(citation), str(source)
        self.model: list[Step] = []
        self.conventions: list[str] = []
        self.definitions: list[Definition] = []
        self.claims: dict[str, Claim] = {}
        self.unchecked: list[Uncheckable] = []
        self.tables: list[Table] = []
        self.figures: list[Figure] = []
        self.solver: Solver | None = None
        self.sources: dict[str, str] = {}  # digests of the files that it was loaded from, by name
        self.domains: dict[Derivation, tuple[Term, ...]] = {}  # what each was derived under
        self._section = ""
        self._obligations: dict[Obligation, tuple[str, ...]] = {}  # its id, after those behind it

    def describe(self, text: str, formula: Any = None) -> None:
        """A paragraph on the model, with a display after it."""
        self.model.append(Step(text, None if formula is None else self.read(formula)))

    def convention(self, text: str) -> None:
        """A reading that the paper leaves open and that verdicts turn on."""
        self.conventions.append(text)

    def section(self, title: str) -> None:
        """A heading for the claims that follow."""
        self._section = title

    def define(self, name: str, value: Any, text: str = "", of: Any = ()) -> Term:
        """Name a quantity. With `of=x` it prints as `W(x)`, and `W(0)` sets `x`."""
        name = symbol_name(name)
        self._new(name)
        value = value.read(self.read) if isinstance(value, Unread) else value
        body = value.resolve(self.context) if isinstance(value, Deferred) else self.read(value)
        parameters = tuple(map(reading.name, reading.several(of)))
        self._declared(body.free.difference(parameters))
        label = Label(name, parameters, len(parameters))
        term = self.scope[name] = Term("name", (body, *map(symbol, parameters)), label)
        shown = {step for definition in self.definitions for step in definition.steps}
        steps = dict.fromkeys(s for d in derivations(body) for s in d.steps if s not in shown)
        before = len(self.claims)
        self._oblige(body, name.replace("__", "_").replace("_", "-"))
        confirming = tuple(self.claims)[before:]
        self.definitions.append(Definition(name, term, text, tuple(steps), confirming, self.scope))
        return term

    def claim(
        self,
        id: str,
        statement: Any,
        text: str = "",
        *,
        assume: Any = (),
        added: Any = (),
        alone: bool = False,
        by: Hints = (),
        witness: Mapping[Any, Any] | None = None,
        printed: Any = None,
        convention: str = "",
        expect: str | None = None,
        grade: str | None = None,
        role: str = "result",
    ) -> Claim:
        """A formula, as a term or as text, or else a Python function, which is at most `checked`.

        With `printed`, the statement is a derived quantity and the claim is that the paper's
        formula equals it (or is equivalent to it); or else the statement is a formula, and
        `printed` is all of it or an expression in it. `added` are hypotheses that the paper
        omits; the claim is also tried without them, as `<id>-unrestricted`, to show that they
        are needed. `alone` drops the standing assumptions. `witness` gives values to try first.
        """
        claim = self._claim(id, text, expect, grade, convention, role)
        if callable(statement) and not isinstance(statement, Term):
            if any(map(reading.several, (assume, added, by))) or printed is not None:
                raise InputError(f"{id!r} is a Python function, so no formula or hint applies")
            return self._add(replace(claim, check=statement))
        try:
            copied = None if printed is None else self.read(printed)
            formula = self._compared(statement, copied)
            own, extra = (self._formulas(formulas) for formulas in (assume, added))
            self._declared(formula.free.union(*(f.free for f in (*own, *extra))))
            read = self.statement(formula, (*own, *extra), alone)
            behind = [i for f in (formula, *read.assumptions) for i in self._oblige(f, id)]
            claim = replace(
                claim,
                statement=read,
                hints=tuple(hint.read(self.read) for hint in as_hints(by)),
                witness=reading.point(witness, self.scope),
                rests_on=tuple(dict.fromkeys(behind)),
                printed=copied,
                added=extra,
            )
            self._earlier(claim.uses)
            self._declared(frozenset(claim.witness))
        except InputError as error:
            problem = f"{reading.caller()}: {error}"
            return self._add(Claim(id, text, claim.role, claim.section, problem=problem))
        self._add(self._confined(replace(claim, grade=None) if extra else claim))
        if extra:
            without = Claim(f"{id}-unrestricted", text, Role.NECESSITY, claim.section, parent=id)
            without = replace(
                without,
                statement=self.statement(formula, own, alone),
                witness=claim.witness,
                rests_on=claim.rests_on,
                expect=Verdict.REFUTED,
                grade=claim.grade or Grade.SLIP,
            )
            self._add(self._confined(without))
        return self.claims[id]

    def lemma(self, id: str, statement: Any, text: str = "", **options: Any) -> Claim:
        """A claim that is not the paper's own, for `hints.use` or `argue` to rest on."""
        return self.claim(id, statement, text, role=Role.LEMMA, **options)

    def argue(
        self,
        id: str,
        text: str,
        *,
        lemmas: Claim | str | Iterable[Claim | str],
        argument: str,
        check: Callable[[], Any] | None = None,
        convention: str = "",
        expect: str | None = None,
    ) -> Claim:
        """A result that follows from lemmas by an argument in words: at most `checked`."""
        claim = self._claim(id, text, expect, None, convention, Role.RESULT)
        ids = self._earlier(c.id if isinstance(c, Claim) else c for c in reading.several(lemmas))
        if not ids and check is None:
            raise InputError(f"the argument for {id!r} needs a lemma or a check to rest on")
        return self._add(replace(claim, rests_on=ids, argument=argument, check=check))

    def uncheckable(self, id: str, text: str, reason: str) -> None:
        """A sentence of the paper that can have no verdict, and why."""
        self.unchecked.append(Uncheckable(reading.identifier(id, "an id"), text, reason))

    def table(
        self, id: str, caption: str, columns: Iterable[str], rows: Rows | Callable[[], Rows]
    ) -> None:
        self.tables.append(Table(reading.identifier(id, "an id"), caption, tuple(columns), rows))

    def figure(
        self,
        id: str,
        caption: str,
        curves: Any,
        over: tuple[Any, Any, Any],
        at: Mapping[Any, Any] | None = None,
        *,
        y: str = "",
        y_span: tuple[Any, Any] | None = None,
        jumps: Iterable[Any] = (),
        marks: Mapping[str, Any] | None = None,
        labels: Mapping[str, tuple[float, float]] | None = None,
    ) -> None:
        """Curves `over=(x, low, high)`, with the other symbols set by `at`.

        `curves` is a term, a list of terms, or a dict from legend to term or Python function.
        """
        advice = f"figure {id!r} needs over=(symbol, low, high), with low < high"
        if len(reading.several(over)) != 3:
            raise InputError(advice)
        x, values = (
            self.read(over[0]),
            {reading.name(k): self.read(v) for k, v in (at or {}).items()},
        )

        def fixed(value: Any, varying: frozenset[str] = frozenset()) -> Term:
            term = reading.expression(value, self.scope).subs(values)
            if loose := sorted(term.free - varying):
                raise InputError(f"figure {id!r} needs a value for `{loose[0]}` in `at`")
            return term

        if not isinstance(curves, Mapping):
            curves = {f"${self.read(curve)}$": curve for curve in reading.several(curves)}
        span = (reading.fraction(over[1]), reading.fraction(over[2]))
        if x.op != "sym" or span[0] >= span[1]:
            raise InputError(advice)
        drawn = {
            legend: c if callable(c) and not isinstance(c, Term) else fixed(c, x.free)
            for legend, c in curves.items()
        }
        heights = y_span and (reading.fraction(y_span[0]), reading.fraction(y_span[1]))
        lines = {label: fixed(place) for label, place in (marks or {}).items()}
        figure = Figure(reading.identifier(id, "an id"), caption, x, span, drawn, y, heights)
        cuts = tuple(map(fixed, jumps))
        self.figures.append(replace(figure, jumps=cuts, marks=lines, labels=labels or {}))

    def derivation(self, name: Term | str) -> Definition:
        """A definition with all the steps that lead to it. It renders in Jupyter."""
        wanted = (
            name.value.name if isinstance(name, Term) and name.op == "name" else reading.name(name)
        )
        for definition in self.definitions:
            if definition.name == wanted:
                steps = (step for d in derivations(definition.term) for step in d.steps)
                return replace(definition, steps=tuple(dict.fromkeys(steps)))
        raise InputError(f"the paper does not define `{name}`")

    def needed(self, ids: Iterable[str]) -> list[Claim]:
        """These claims and all that they use or rest on, in the paper's order."""
        wanted = set(ids)
        for claim in reversed(self.claims.values()):
            if claim.id in wanted:
                wanted.update(claim.needs)
        return [claim for claim in self.claims.values() if claim.id in wanted]

    def __repr__(self) -> str:
        return f"<Paper {self.id!r} with {len(self.claims)} claims>"

    def _repr_markdown_(self) -> str:
        paragraphs = [f"### {markdown.prose(self.title, self.scope)}"]
        paragraphs += markdown.steps(self.model, self.scope)
        if assumed := self.context.assumptions:
            paragraphs.append(f"Throughout, {', '.join(map(markdown.inline, assumed))}.")
        paragraphs += [definition._repr_markdown_() for definition in self.definitions]
        own = [claim for claim in self.claims.values() if claim.role == Role.RESULT]
        rows = [(markdown.escaped(c.id), c.summary(self.scope)) for c in own]
        if rows:
            paragraphs.append(markdown.table(("Claim", "Statement"), rows))
        return "\n\n".join(paragraphs)

    def _claim(
        self, id: str, text: str, expect: Any, grade: Any, convention: str, role: str
    ) -> Claim:
        return Claim(
            reading.identifier(id, "a claim's id"),
            str(text),
            reading.choice(Role, role, "`role`") or Role.RESULT,
            self._section,
            convention=convention,
            expect=reading.choice(Verdict, expect, "`expect`"),
            grade=reading.choice(Grade, grade, "`grade`"),
        )

    def _compared(self, statement: Any, printed: Term | None) -> Term:
        if printed is None or printed.is_formula:
            formula = reading.stated(statement, self.scope)
            return formula if printed is None or printed is formula else Iff(formula, printed)
        term = self.read(statement)
        if term.is_formula and printed not in term.walk():
            raise InputError(f"the printed `{printed}` does not occur in the statement")
        return term if term.is_formula else Eq(term, printed)

    def _formulas(self, formulas: Any) -> tuple[Term, ...]:
        return tuple(reading.stated(f, self.scope) for f in reading.several(formulas))

    def _add(self, claim: Claim) -> Claim:
        if claim.id in self.claims:
            raise InputError(f"two claims have the id {claim.id!r}")
        self.claims[claim.id] = claim
        return claim

    def _earlier(self, ids: Iterable[str]) -> tuple[str, ...]:
        ids = tuple(ids)
        for id in ids:
            if id not in self.claims:
                raise InputError(f"no earlier claim has the id {repr(id)[:60]}")
        return ids

    def _confined(self, claim: Claim) -> Claim:
        """The claim, resting on a proof that it uses each derived term within its domain."""
        assert claim.statement is not None
        owed = reach.owed(claim.statement, self.domains, self)
        if owed is None:
            return claim
        text = "Each derived quantity is used only where its derivation holds."
        id = self._owe(f"{claim.id}-domain", text, owed)
        return replace(claim, rests_on=(*claim.rests_on, id))

    def _owe(self, stem: str, text: str, statement: Statement, **fields: Any) -> str:
        ids = (stem + f"-{n}" * (n > 1) for n in count(1))
        id = next(id for id in ids if id not in self.claims)
        claim = Claim(id, text, Role.OBLIGATION, statement=statement, expect=Verdict.PROVED)
        return self._add(replace(claim, **fields)).id

    def _oblige(self, term: Term, prefix: str) -> list[str]:
        """Make claims of the obligations behind a term, once each, and return their ids."""
        behind = list(derivations(term))
        for derivation in behind:
            if derivation not in self.domains:
                reach.refuse_clashes(derivation, self.context)
                self.domains[derivation] = self.context.assumptions
        obligations = [o for derivation in behind for o in derivation.obligations]
        for o in obligations:
            if o not in self._obligations:
                inner = self._oblige(And(o.claim, *o.assume), prefix)
                statement = self.statement(o.claim, o.assume, False, o.integers)
                hints = tuple(hint.read(self.read) for hint in o.by)
                id = self._owe(f"{prefix}-{o.name}", o.text, statement, hints=hints)
                self._obligations[o] = (*inner, id)
        return list(dict.fromkeys(id for o in obligations for id in self._obligations[o]))
