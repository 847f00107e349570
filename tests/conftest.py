from functools import cache

import pytest


@pytest.fixture(scope="session")
def verified():
    """`verified("geo")` is that bundled paper's results, computed once for the whole run."""
    from derive.loading import load_paper
    from derive.run.run import verify_papers

    return cache(lambda name: verify_papers([load_paper(name)])[0])
