"""A paper's claims as pytest tests."""

import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from derive.api import verify
from derive.loading import load_paper
from derive.outcomes import PaperResult
from derive.paper.paper import Paper
from derive.run.run import DIGITS, TIMEOUT

if TYPE_CHECKING:
    from pytest import FixtureRequest, Session


def claim_tests(
    paper: Paper | str | os.PathLike[str], *, digits: int = DIGITS, timeout: float = TIMEOUT
) -> Callable[..., None]:
    """One test for each claim, which passes if the verdict is as expected.

        from derive import claim_tests
        test_claim = claim_tests("toll.py")

    A relative path is looked for beside the test file first.
    """
    import pytest

    if not isinstance(paper, Paper):
        beside = Path(sys._getframe(1).f_code.co_filename).parent / paper
        paper = load_paper(beside if beside.is_file() else paper)

    @cache
    def results(session: "Session") -> PaperResult:
        """The claims that pytest has selected are verified together, in one pool of workers."""
        tests = (item for item in session.items if isinstance(item, pytest.Function))
        ids = [str(test.callspec.params["id"]) for test in tests if test.function is test_claim]
        return verify(paper, ids, digits=digits, timeout=timeout)

    @pytest.mark.parametrize("id", list(paper.claims))
    def test_claim(id: str, request: "FixtureRequest") -> None:
        result = results(request.session)[id]
        if not result.as_expected:
            expected = paper.claims[id].expect or "proved or checked"
            pytest.fail(f"expected {expected}, found {result!r}\n\n{result.explain()}", False)

    return test_claim
