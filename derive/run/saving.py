"""Results as an evidence file. `derive.check.format_1` describes the format."""

import json
from collections.abc import Iterable, Mapping
from functools import partial

from derive.check.evidence import in_words
from derive.check.format_1 import Entry, write_document
from derive.run.results import Result

WIDTH = 100
DEEPEST = 40  # levels that are indented


def evidence_text(
    id: str, results: Iterable[Result], sources: Mapping[str, str] | None = None
) -> str:
    entries = [Entry(r.claim.id, r.claim.statement, r.finding, r.claim.rests_on) for r in results]
    document = write_document(id, entries, partial(in_words, definitions=False), sources)
    return _laid_out(document, "") + "\n"


def _laid_out(value: object, indent: str) -> str:
    """JSON in which whatever fits on a line stays on one."""
    flat = json.dumps(value)
    if (
        len(indent + flat) <= WIDTH
        or len(indent) > DEEPEST
        or not isinstance(value, (dict, list, tuple))
    ):
        return flat
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{json.dumps(str(k))}: {_laid_out(v, inner)}" for k, v in value.items()]
    elif all(isinstance(item, int) for item in value):
        return flat
    else:
        lines = [_laid_out(item, inner) for item in value]
    return f"{flat[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{flat[-1]}"
