"""A step that is told by the facts that it takes keeps only those, so that they can be named."""

from derive.core.proof import Given, Keep, Proof, Solver, has
from derive.core.readable.appearance import size
from derive.core.readable.argument import is_sign_of_letter
from derive.core.statement import Statement
from derive.search.base.budget import Budget
from derive.search.readable.settling import is_accepted

WORK = 6_000  # units for one step


def pruned(goal: Statement, proof: Proof, budget: Budget) -> Proof:
    """The same proof from fewer hypotheses. Blocks of them are dropped, and halved if needed."""
    if isinstance(proof, Given) or goal.claim.op == "defined" or has(proof, Solver, Keep):
        return proof
    given = goal.assumptions
    kept = tuple(range(len(given)))
    doubtful = [k for k in kept if given[k].op != "defined" and not is_sign_of_letter(given[k])]
    blocks = [doubtful]
    with budget.limited(WORK) as part:
        while blocks:
            block = blocks.pop()
            fewer = tuple(k for k in kept if k not in block)
            part.spend(60 + (size(goal.claim) + sum(size(given[k]) for k in fewer)) / 4)
            if block and is_accepted(goal, Keep(fewer, then=(proof,))):
                kept = fewer
            elif half := len(block) // 2:
                blocks += [block[half:], block[:half]]
    return Keep(kept, then=(proof,)) if len(kept) < len(given) else proof
