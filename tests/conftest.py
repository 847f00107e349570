import gc
import os
from functools import cache
from pathlib import Path
from uuid import uuid4

import pytest

# Tests patch what forked workers then inherit, so a stray thread must not change the kind.
os.environ.setdefault("DERIVE_WORKERS", "fork")


def pytest_collection_modifyitems(items):
    """Most tests fork a worker, which takes far longer once the bundled papers are in memory."""
    items.sort(key=lambda item: "verified" in item.fixturenames or "papers" in item.path.parts[-2:])


def pytest_sessionfinish():
    gc.freeze()  # pytest collects garbage on its way out, which would take seconds


@pytest.fixture(scope="session", autouse=True)
def no_users_cache(tmp_path_factory):
    os.environ["DERIVE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def cache_folder(no_users_cache, monkeypatch):
    """Each test has a cache of its own, which is empty at first."""
    folder = Path(os.environ["DERIVE_CACHE"], uuid4().hex)
    monkeypatch.setenv("DERIVE_CACHE", str(folder))
    return folder


@pytest.fixture(scope="session")
def verified(tmp_path_factory):
    """`verified("geo")` is that bundled paper's results, computed once for the whole run.

    Parallel test processes share the evidence, and leave time for a machine that they keep busy.
    """
    from derive.loading import load_paper
    from derive.run.run import verify_papers

    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    @cache
    def results(name):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("DERIVE_CACHE", str(shared / "evidence"))
            return verify_papers([load_paper(name)], timeout=180, cache=True)[0]

    return results
