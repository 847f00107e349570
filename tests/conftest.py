import os
from functools import cache

import pytest

# Tests patch what forked workers then inherit, so a stray thread must not change the kind.
os.environ.setdefault("DERIVE_WORKERS", "fork")


@pytest.fixture(scope="session")
def verified():
    """`verified("geo")` is that bundled paper's results, computed once for the whole run."""
    from derive.loading import load_paper
    from derive.run.run import verify_papers

    return cache(lambda name: verify_papers([load_paper(name)])[0])
