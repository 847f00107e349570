"""derive, plain z3 and plain SymPy on the same claims, one at a time, in one run.

python benchmarks/provers.py [FILE.jsonl ...] [--seconds 5] [--tools derive z3]
"""

import argparse
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from peers import by_sympy, by_z3

import derive
from derive.core.statement import Statement
from derive.run.pool import within
from derive.syntax import declared

Claim = dict[str, Any]


def ours(claim: Claim, seconds: float) -> bool | None:
    """The whole job: parsing, the search, the checker and the mpmath cross-check."""
    declarations = {"function": " ".join(claim["functions"])} if "functions" in claim else {}
    result = derive.prove(
        claim["claim"], claim["assume"], claim["integer"], timeout=seconds, **declarations
    )
    return {"proved": True, "refuted": False}.get(result.verdict)


def peer(method: Callable[[Statement], bool | None]) -> Callable[[Claim, float], bool | None]:
    def run(claim: Claim, seconds: float) -> bool | None:
        scope = declared(claim.get("functions", ()))
        formula, *assumptions = (derive.parse(t, scope) for t in (claim["claim"], *claim["assume"]))
        statement = Statement(formula, tuple(assumptions), frozenset(claim["integer"]))

        def answer() -> bool | None:
            try:
                return method(statement)
            except Exception:  # a peer that cannot take the claim has not answered
                return None

        try:
            return within(seconds, answer)
        except TimeoutError:
            return None

    return run


TOOLS = {"derive": ours, "z3": peer(by_z3), "sympy": peer(by_sympy)}


def compare(path: Path, tools: list[str], seconds: float) -> None:
    claims = [json.loads(line) for line in path.read_text().splitlines()]
    print(f"{path.name}: {len(claims)} claims, {seconds:g} s each")
    print(f"{'':8}{'right':>7}{'wrong':>7}{'open':>7}{'seconds':>9}")
    totals, answers = {}, {}
    for tool in tools:
        start = time.perf_counter()
        answers[tool] = [TOOLS[tool](claim, seconds) for claim in claims]
        totals[tool] = time.perf_counter() - start
        right = sum(a == c["truth"] for a, c in zip(answers[tool], claims, strict=True))
        unknown = answers[tool].count(None)
        print(f"{tool:8}{right:7}{len(claims) - right - unknown:7}{unknown:7}{totals[tool]:9.1f}")
    for tool in tools:
        pairs = zip(answers[tool], claims, strict=True)
        if wrong := [c["id"] for a, c in pairs if a is not None and a != c["truth"]]:
            print(f"{tool} is wrong on:", " ".join(wrong))
    if "derive" in tools:
        missed = [
            c["id"] for a, c in zip(answers["derive"], claims, strict=True) if a != c["truth"]
        ]
        print("derive misses:", " ".join(missed) or "none")
    if {"derive", "z3"} <= set(tools):
        rows = zip(claims, answers["derive"], answers["z3"], strict=True)
        lost = [c["id"] for c, mine, theirs in rows if theirs == c["truth"] != mine]
        print("of which z3 decides:", " ".join(lost) or "none")
        print(f"derive takes {totals['derive'] / totals['z3']:.2f} of z3's time")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "files", nargs="*", type=Path, default=[Path(__file__).with_name("practice.jsonl")]
    )
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    options = parser.parse_args()
    for file in options.files:
        compare(file, options.tools, options.seconds)
