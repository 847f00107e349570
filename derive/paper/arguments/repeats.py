"""A declaration that is made again, as when a notebook's cell is run twice, changes nothing."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import partial, wraps
from inspect import signature
from types import CodeType, FunctionType
from typing import Concatenate, ParamSpec, TypeVar, cast

from derive.core import notation
from derive.core.derivation import derivations
from derive.core.limits import deep_stack
from derive.core.settings import suggestion
from derive.core.term import Term
from derive.paper.claim import Claim

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")
Owner = TypeVar("Owner", bound="Memory")
_DEEPEST = 12  # levels of functions and containers that are compared


class Memory:
    """The arguments and the result of each declaration, by its kind and its first argument."""

    def __init__(self) -> None:
        self.made: dict[tuple[str, str], list[tuple[object, object]]] = {}


def once(
    method: Callable[Concatenate[Owner, Arguments], Made],
) -> Callable[Concatenate[Owner, Arguments], Made]:
    """With the arguments of an earlier call, give that call's result and do nothing."""
    _, first, *others = signature(method).parameters
    plain = cast(Callable[..., Made], method)

    @wraps(method)
    def declare(self: Owner, /, *args: Arguments.args, **options: Arguments.kwargs) -> Made:
        for name in sorted(options.keys() - {first, *others}):
            advice = suggestion(name, (first, *others))
            raise TypeError(f"{method.__name__}() has no option `{name}`{advice}")
        given = [_copied(arg) for arg in args], {k: _copied(v) for k, v in options.items()}
        key = method.__name__, str(args[0] if args else options.get(first))
        earlier = self.made.setdefault(key, [])
        for arguments, result in earlier:
            if same(arguments, given):
                return cast(Made, result)
        with deep_stack():
            made = plain(self, *given[0], **given[1])
        if not (isinstance(made, Claim) and made.problem):  # it may be readable the next time
            earlier.append((given, made))
        return made

    return declare


def _copied(value: object) -> object:
    """What an argument holds now, whatever happens to it later."""
    if type(value) is dict:
        return dict(value)
    return list(value) if type(value) is list or isinstance(value, Iterator) else value


def same(a: object, b: object, depth: int = _DEEPEST) -> bool:
    """Whether two values were written alike. Running the same line twice gives new objects."""
    if a is b:
        return True
    if type(a) is not type(b) or not depth:
        return False
    ours, theirs = _parts(a), _parts(b)
    if ours is None or theirs is None:
        return repr(a) == repr(b)
    pairs = zip(ours, theirs, strict=False)
    return len(ours) == len(theirs) and all(same(x, y, depth - 1) for x, y in pairs)


def _parts(value: object) -> list[object] | None:
    if isinstance(value, Term):
        owed = (o for d in derivations(value) for o in d.obligations)
        return list(map(notation.write, (value, *(t for o in owed for t in (o.claim, *o.assume)))))
    if isinstance(value, Mapping):
        return [*value, *value.values()]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, FunctionType):
        held = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *held]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, *value.co_consts]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value) if field.compare]
    return value.tolist() if getattr(value, "ndim", 0) and hasattr(value, "tolist") else None
