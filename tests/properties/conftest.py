"""Seeded random inputs, whose right verdicts are worked out here without the engine.

A test that takes `rng` runs once for each seed. DERIVE_CAMPAIGN=1000 runs a longer campaign, and
DERIVE_SEED chooses where it starts.
"""

import os
from random import Random

import pytest


def pytest_generate_tests(metafunc):
    if "rng" in metafunc.fixturenames:
        first = int(os.environ.get("DERIVE_SEED", 0))
        count = int(os.environ.get("DERIVE_CAMPAIGN", metafunc.module.SEEDS))
        metafunc.parametrize("rng", range(first, first + count), indirect=True)


@pytest.fixture
def rng(request):
    return Random(request.param)
