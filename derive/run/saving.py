"""Results as an evidence file. `derive.check.evidence` describes the format and reads it."""

import json
from collections.abc import Iterable
from typing import Any

from derive.check.evidence import FORMAT, digest, in_words
from derive.core import notation
from derive.run.results import Result

WIDTH = 100
DEEPEST = 40  # levels that are indented


def evidence_text(id: str, results: Iterable[Result]) -> str:
    content = {"format": FORMAT, "id": id, "claims": [_entry(result) for result in results]}
    return _laid_out({**content, "digest": digest(content)}, "") + "\n"


def _entry(result: Result) -> dict[str, Any]:
    claim, finding, statement = result.claim, result.finding, result.claim.statement
    entry: dict[str, Any] = {"id": claim.id, "verdict": finding.verdict}
    entry |= {"evidence": finding.evidence, "note": finding.note, "rests_on": list(claim.rests_on)}
    if statement is not None:
        entry["text"] = in_words(statement, definitions=False)
        entry["statement"] = {
            "claim": notation.write(statement.claim),
            "assumptions": list(map(notation.write, statement.assumptions)),
            "integers": sorted(statement.integers),
        }
    entry["point"] = {name: notation.write(finding.point[name]) for name in sorted(finding.point)}
    entry["proof"] = finding.proof
    return {key: value for key, value in entry.items() if value}


def _laid_out(value: Any, indent: str) -> str:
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
