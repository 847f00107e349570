"""A paper, written down once: its model, its claims, its tables and its figures."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, overload

from derive.core import settings
from derive.core.derivation import Step, derivations
from derive.core.errors import InputError, brief
from derive.core.statement import Verdict
from derive.core.term import Label, Term, symbol
from derive.model.base.algebra import Pending
from derive.model.base.timed import timed
from derive.model.games.sets import Equilibria, PendingSet
from derive.paper import markdown, reach
from derive.paper.arguments import reading
from derive.paper.arguments.figures import Curves, read_figure
from derive.paper.arguments.functions import read_point
from derive.paper.arguments.options import read_hints
from derive.paper.arguments.printed import compared
from derive.paper.arguments.reading import Several, Values, Written
from derive.paper.arguments.repeats import once, same
from derive.paper.claim import Check, Claim, Grade, Highlight, Part, Role, Uncheckable
from derive.paper.exhibits import Definition, Figure, Rows, Table
from derive.paper.grounds import IDS
from derive.paper.ledger import Ledger
from derive.paper.solver import Solver
from derive.search.base.hints import Hints
from derive.search.context import Deferred
from derive.syntax import symbol_name

Claims = Claim | str | Iterable[Claim | str]


class Paper(Ledger):
    """`source` says what copy of the paper was read. Claims keep the order they are given in."""

    def __init__(self, id: str, title: str = "", citation: str = "", source: str = "") -> None:
        super().__init__()
        self.id = reading.file_name(id)
        self.title, self.citation, self.source = str(title or id), str(citation), str(source)
        self.model: list[Step] = []
        self.conventions: list[str] = []
        self.definitions: list[Definition] = []
        self.highlights: list[Highlight] = []
        self.unchecked: list[Uncheckable] = []
        self.tables: list[Table] = []
        self.figures: list[Figure] = []
        self.places: dict[str, Part] = {}  # by id, where the author has chosen
        self.solver: Solver | None = None
        self.sources: dict[str, str] = {}  # digests of the files that it was loaded from, by name
        self._section = ""
        self._unread: dict[str, object] = {}  # what each claim with a problem was to state

    @once
    def describe(self, text: str, formula: Written | None = None) -> None:
        """A paragraph on the model, with a display after it."""
        self.model.append(Step(text, None if formula is None else self.read(formula)))

    @once
    def convention(self, text: str) -> None:
        """A reading that the paper leaves open and that verdicts turn on."""
        self.conventions.append(text)

    def section(self, title: str) -> None:
        """A heading for the claims that follow."""
        self._section = title

    @overload
    def define(
        self, /, name: str, value: PendingSet | Equilibria, text: str = ""
    ) -> Equilibria: ...
    @overload
    def define(
        self, /, name: str, value: Written | Deferred, text: str = "", of: Several = ()
    ) -> Term: ...
    @once
    def define(
        self,
        name: str,
        value: Written | Deferred | PendingSet | Equilibria,
        text: str = "",
        of: Several = (),
    ) -> Term | Equilibria:
        """Name a quantity. With `of=x` it prints as `W(x)`, and `W(0)` sets `x`.

        A set of equilibria is given back as a set. In text, `E(x)` says that it holds `x`.
        """
        name = symbol_name(name)
        self._new(name)
        if not isinstance(value, PendingSet | Equilibria):
            return self._define(name, value, text, of)
        if reading.several(of):
            raise InputError(f"`{name}` is a set, to which `of` does not apply")
        found = value.make(self.context, self.read) if isinstance(value, PendingSet) else value
        self._define(name, found.has(found.variable), text, found.variable)
        self.definitions[-1] = replace(self.definitions[-1], members=found)
        return found

    def _define(self, name: str, value: Written | Deferred, text: str, of: Several) -> Term:
        since = len(self.scope.notes)
        value = value.read(self.read) if isinstance(value, Pending) else value
        if isinstance(value, Deferred):
            with timed(f"`{name}`"):
                value = value.resolve(self.context)
        body = self.read(value)
        parameters = self._parameters(name, body, of)
        self._declared(body.free.difference(parameters))
        if reach.is_overloaded(body, self.grounds, self.domains):
            self.scope.notes.append(f"`{name}` has no value: as assumed, its queue is never stable")
        label = Label(name, parameters, len(parameters))
        term = Term("name", (body, *map(symbol, parameters)), label)
        shown = {step for definition in self.definitions for step in definition.steps}
        steps = dict.fromkeys(s for d in derivations(body) for s in d.steps if s not in shown)
        before = len(self.claims)
        self._oblige(body, name.replace("__", "_").replace("_", "-"))
        confirming = tuple(self.claims)[before:]
        IDS.update((o, ids[-1]) for o, ids in self.obligations.items() if ids[-1] in confirming)
        self.scope[name] = term
        self.scope.attach(body, since)
        settings.record(body, self._symbols)
        self.definitions.append(Definition(name, term, text, tuple(steps), confirming, self.scope))
        return term

    @once
    def claim(
        self,
        id: str,
        statement: Written | Check,
        text: str = "",
        *,
        assume: Several = (),
        added: Several = (),
        alone: bool = False,
        by: Hints = (),
        witness: Values | None = None,
        printed: Written | None = None,
        convention: str = "",
        expect: str | None = None,
        grade: str | None = None,
        role: str = "result",
        argued: str = "",
    ) -> Claim:
        """A formula, as a term or as text, or else a Python function, which is at most `checked`.

        With `printed`, the statement is a derived quantity and the claim is that the paper's
        formula equals it (or is equivalent to it); or else the statement is a formula, and
        `printed` is all of it or an expression in it. `added` are hypotheses that the paper
        omits; the claim is also tried without them, as `<id>-unrestricted`, to show that they
        are needed. `alone` drops the standing assumptions. `witness` gives values to try first.
        `argued` is a sentence that goes beyond the formula, and is printed apart as unchecked.
        """
        claim = replace(self._claim(id, text, expect, grade, convention, role), argued=str(argued))
        # A claim that could not be read is tried again, unless a later one already needs it.
        again = id in self._unread and same(self._unread[id], statement)
        if again and any(id in other.needs for other in self.claims.values()):
            return self.claims[id]
        if not again:
            self._refuse_repeat(id)
        if callable(statement) and not isinstance(statement, Term):
            lists = {"assume": assume, "added": added, "by": by}
            given = [name for name, value in lists.items() if reading.several(value)]
            others = {"printed": printed is not None, "witness": witness, "grade": grade}
            for name in given + [k for k, v in (others | {"alone": alone}).items() if v]:
                raise InputError(f"{id!r} is a Python function, to which `{name}` does not apply")
            return self.enter(replace(claim, check=statement))
        try:
            since = len(self.scope.notes)
            formula, copied = self._stated(statement, printed)
            own, extra = (self._formulas(formulas) for formulas in (assume, added))
            self._declared(formula.free.union(*(f.free for f in (*own, *extra))))
            read = self.statement(formula, (*own, *extra), alone)
            readings = self.scope.about((formula, *own, *extra, *read.assumptions), since)
            claim = replace(
                claim,
                statement=read,
                rests_on=tuple(self.behind(read, id)),
                hints=read_hints(by, read, self.scope, self.claims),
                witness=read_point(witness, self.scope, formula, *read.assumptions),
                printed=copied,
                added=extra,
                readings=readings,
            )
            self._earlier(claim.uses)
            self._declared(frozenset(claim.witness))
            if claim.grade and not extra and claim.expect not in (None, Verdict.REFUTED):
                raise InputError(f"`grade` is for a refutation, but {claim.expect} is expected")
        except InputError as error:
            problem = f"{reading.caller()}: {error}"
            self._unread[id] = statement
            self.claims[id] = Claim(id, text, claim.role, claim.section, problem=problem)
            return self.claims[id]
        if again:
            del self.claims[id], self._unread[id]
        self.enter(replace(claim, grade=None) if extra else claim)
        if extra:
            without = Claim(f"{id}-unrestricted", text, Role.NECESSITY, claim.section, parent=id)
            without = replace(
                without,
                statement=self.statement(formula, own, alone),
                witness=claim.witness,
                readings=claim.readings,
                rests_on=claim.rests_on,
                expect=Verdict.REFUTED,
                grade=claim.grade or Grade.SLIP,
            )
            self.enter(without)
        return self.claims[id]

    def lemma(self, id: str, statement: Written | Check, text: str = "", **options: Any) -> Claim:
        """A claim that is not the paper's own, for `hints.use` or `argue` to rest on."""
        return self.claim(id, statement, text, role=Role.LEMMA, **options)

    @once
    def argue(
        self,
        id: str,
        text: str,
        *,
        lemmas: Claims,
        argument: str,
        check: Check | None = None,
        convention: str = "",
        expect: str | None = None,
    ) -> Claim:
        """A result that follows from lemmas by an argument in words: at most `checked`."""
        claim = self._claim(id, text, expect, None, convention, Role.RESULT)
        ids = self._ids(lemmas)
        if not ids and check is None:
            raise InputError(f"the argument for {id!r} needs a lemma or a check to rest on")
        return self.enter(replace(claim, rests_on=ids, argument=argument, check=check))

    @once
    def finding(
        self,
        text: str,
        claims: Claims,
        *,
        cause: str = "",
        corrections: Claims = (),
        grade: str | None = None,
    ) -> None:
        """One defect that these earlier claims show. Its grade is by default their gravest."""
        graded = reading.choice(Grade, grade, "`grade`")
        shown, mended = self._ids(claims), self._ids(corrections)
        self._highlight(Highlight(str(text), shown, False, str(cause), mended, graded))

    @once
    def good_news(self, text: str, claims: Claims) -> None:
        """What these earlier claims confirm or add. It is reported only if they are proved."""
        self._highlight(Highlight(str(text), self._ids(claims), good=True))

    @once
    def uncheckable(self, id: str, text: str, reason: str) -> None:
        """A sentence of the paper that can have no verdict, and why."""
        self.unchecked.append(Uncheckable(reading.identifier(id, "an id"), text, reason))

    @once
    def table(
        self, id: str, caption: str, columns: Iterable[str], rows: Rows | Callable[[], Rows]
    ) -> None:
        if isinstance(columns, str):
            raise InputError(f"the columns of table {id!r} are a list, not {columns[:40]!r}")
        self.tables.append(Table(reading.identifier(id, "an id"), caption, tuple(columns), rows))

    @once
    def figure(
        self,
        id: str,
        caption: str,
        curves: Curves,
        over: tuple[Written, Written, Written],
        at: Values | None = None,
        *,
        y: str = "",
        y_span: tuple[Written, Written] | None = None,
        jumps: Iterable[Written] = (),
        marks: Mapping[str, Written] | None = None,
        labels: Mapping[str, tuple[float, float]] | None = None,
    ) -> None:
        """Curves `over=(x, low, high)`, with the other symbols set by `at`.

        `curves` is a term, a list of terms, or a dict from legend to term or Python function.
        """
        figure = read_figure(self.scope, id, curves, over, at, y_span, jumps, marks or {})
        self.figures.append(replace(figure, caption=caption, y=y, labels=labels or {}))

    def place(self, where: str, *parts: Claim | str) -> None:
        """Print claims, definitions, tables or figures in the "appendix" or the "supplement"."""
        chosen = reading.choice(Part, where, "the place") or Part.APPENDIX
        known = [*self.claims, *(d.name for d in self.definitions)]
        known += [exhibit.id for kind in (self.tables, self.figures) for exhibit in kind]
        for id in (part.id if isinstance(part, Claim) else part for part in parts):
            if not isinstance(id, str) or id not in known:
                advice = settings.suggestion(str(id), known)
                raise InputError(f"nothing so far has the id {brief(id)}{advice}")
            self.places[id] = chosen

    def derivation(self, name: Term | str) -> Definition:
        """A definition with all the steps that lead to it. It renders in Jupyter."""
        wanted = (
            name.value.name if isinstance(name, Term) and name.op == "name" else reading.name(name)
        )
        for definition in self.definitions:
            if definition.name == wanted:
                steps = (step for d in derivations(definition.term) for step in d.steps)
                return replace(definition, steps=tuple(dict.fromkeys(steps)))
        advice = settings.suggestion(wanted, (d.name for d in self.definitions))
        raise InputError(f"the paper does not define `{name}`{advice}")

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
        self, id: str, text: str, expect: str | None, grade: str | None, convention: str, role: str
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

    def _ids(self, claims: Claims) -> tuple[str, ...]:
        return self._earlier(c.id if isinstance(c, Claim) else c for c in reading.several(claims))

    def _highlight(self, highlight: Highlight) -> None:
        if not highlight.claims:
            raise InputError(f"no claim is given that shows {highlight.text[:40]!r}")
        self.highlights.append(highlight)

    def _parameters(self, name: str, body: Term, of: Several) -> tuple[str, ...]:
        parameters = tuple(map(reading.name, reading.several(of)))
        for place, own in enumerate(parameters):
            if own in parameters[:place]:
                raise InputError(f"`of` names `{own}` twice")
            if own not in body.free and own not in self.variables:
                if own in self.scope:
                    raise InputError(f"`of` takes symbols, and `{own}` is a definition")
                advice = settings.suggestion(own, body.free)
                raise InputError(f"`of` names `{own}`, which is no symbol of `{name}`{advice}")
        return parameters

    def _stated(self, statement: Written, printed: Written | None) -> tuple[Term, Term | None]:
        if printed is None:
            return reading.stated(statement, self.scope), None
        copied = reading.term(printed, self.scope)
        read = reading.stated if copied.is_formula else reading.term
        sets = {d.name: d.members.has for d in self.definitions if d.members is not None}
        return compared(read(statement, self.scope), copied, sets)

    def _formulas(self, formulas: Several) -> tuple[Term, ...]:
        return tuple(reading.stated(f, self.scope) for f in reading.several(formulas))
