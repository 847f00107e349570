"""How a term was obtained: steps to read, facts to prove, and a second way to compute it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from derive.core.errors import InputError, brief
from derive.core.term import Label, Term

if TYPE_CHECKING:
    from mpmath import mpf

# A route gets a function that evaluates any term at the current point with mpmath, and returns
# the quantity without using its closed form, or None if it cannot at this point.
Route = Callable[[Callable[[Term], "mpf"]], "mpf | None"]


@dataclass(frozen=True)
class Step:
    """A sentence, in which `$...$` is a formula, and the display that follows it."""

    text: str
    formula: Term | None = None


@dataclass(frozen=True, eq=False)
class Obligation:
    """What must be proved, under the paper's assumptions, for a derivation to be right."""

    name: str
    claim: Term
    text: str
    assume: tuple[Term, ...] = ()
    integers: frozenset[str] = frozenset()
    by: tuple[Any, ...] = ()  # hints, which belong to the search

    def __post_init__(self) -> None:
        _keep(self, "assume", object)

    @property
    def id(self) -> str:
        """Stands for its claim's id, so that a later obligation can have `hints.use` of it."""
        return f"{self.name}@{id(self)}"


@dataclass(frozen=True, eq=False)
class Derivation:
    """Several derivations may share steps and obligations; each is shown and proved once."""

    steps: tuple[Step, ...] = ()
    obligations: tuple[Obligation, ...] = ()
    route: Route | None = None

    def __post_init__(self) -> None:
        _keep(self, "steps", Step)
        _keep(self, "obligations", Obligation)
        if self.route is not None and not callable(self.route):
            raise InputError(f"a `route` is a function, not {repr(self.route)[:60]}")


def _keep(owner: object, field: str, kind: type) -> None:
    """Store one thing or several as a tuple: a generator would be empty when it is read again."""
    given = getattr(owner, field)
    parts = tuple(given) if isinstance(given, Iterable) and type(given) is not str else (given,)
    for part in parts:
        if not isinstance(part, kind):
            raise InputError(f"`{field}` holds only {kind.__name__}s, not {part!r:.60}")
    object.__setattr__(owner, field, parts)


def derived(value: Term, derivation: Derivation) -> Term:
    """`value`, printing as itself and carrying its derivation into every term built from it."""
    if not isinstance(derivation, Derivation):
        raise InputError(f"`derived` needs a Derivation, not {brief(derivation, 60)}")
    return Term("name", (value,), Label("", source=derivation))


def derivations(term: Term) -> Iterator[Derivation]:
    """The derivations that a term rests on, innermost first, each once."""
    sources = (t.value.source for t in term.walk() if t.op == "name")
    yield from dict.fromkeys(source for source in sources if source is not None)
