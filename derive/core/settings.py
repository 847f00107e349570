"""Which symbol a typed name sets. A name that would set nothing is an error.

Setting a declared symbol that a term happens not to hold is legitimate, so each paper leaves a
record of its symbols with its symbols and definitions. The record only ever excuses a name.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from keyword import iskeyword
from weakref import WeakKeyDictionary

from derive.core.errors import InputError
from derive.core.names import LETTERS, latex_name

PAPERS: WeakKeyDictionary[object, list[set[str]]] = WeakKeyDictionary()
_GREEK = str.maketrans(LETTERS)


def record(part: object, symbols: set[str]) -> None:
    """Note that a symbol, or a definition's body, belongs to the paper with these `symbols`."""
    PAPERS.setdefault(part, []).append(symbols)


def declared_beside(parts: Collection[object]) -> set[str]:
    """The symbols of every paper that has all these parts."""
    found = [PAPERS.get(part, []) for part in parts] or [sum(PAPERS.values(), [])]
    papers = [{id(symbols): symbols for symbols in each} for each in found]
    return {n for key, names in papers[0].items() if all(key in p for p in papers) for n in names}


def spelled(typed: str, symbols: Collection[str]) -> str:
    r"""The one of the symbols that `λ`, `\lambda` or `p^*` spells, or else the text itself."""
    if typed in symbols or (typed.isascii() and typed.isidentifier()):
        return typed
    matches = [s for s in symbols if _bare(typed) in (s, _bare(latex_name(s)))]
    return matches[0] if len(matches) == 1 else typed


def _bare(text: str) -> str:
    return re.sub(r"\\mathrm|[\\{}$\s]|\^(?=\{?\*)", "", text.translate(_GREEK))


def likely(typed: str, names: Iterable[str]) -> str:
    """The name that was probably meant, or nothing."""
    names, low = sorted(set(names) - {typed}), typed.lower()
    same = [name for name in names if name.lower() == low]
    begun = [name for name in names if len(low) > 1 and name.lower().startswith(low)]
    return next(iter(same + get_close_matches(typed, names, 1, 0.7) + begun), "")


def suggestion(typed: str, names: Iterable[str]) -> str:
    """The end of a message about a name that is none of these."""
    meant = likely(typed, names)
    letter = next((letter for letter, name in LETTERS.items() if name == meant), "")
    keyword = f" (as a Python keyword, `{letter}`)" if letter and iskeyword(meant) else ""
    return f": did you mean `{meant}`{keyword}?" if meant else ""


def refuse_idle(
    owner: str,
    idle: Iterable[str],
    symbols: Collection[str],
    definitions: Mapping[str, Collection[str]],
    excused: Collection[str],
) -> None:
    """`idle` are names that are none of a term's `symbols`; `definitions` are those in it."""
    for name in idle:
        if (defined := spelled(name, definitions)) in definitions:
            inside = ", ".join(f"`{symbol}`" for symbol in sorted(definitions[defined]))
            advice = f": set {inside} instead" if inside else ""
            raise InputError(f"`{defined}` is a definition, not a symbol{advice}")
        if spelled(name, excused) not in excused:
            advice = suggestion(name, symbols)
            raise InputError(f"`{owner[:60]}` has no symbol `{name[:60]}` to set{advice}")
