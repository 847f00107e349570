"""The Makefile's set-up, with a stand-in for Python that makes an environment without pip."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
PYTHON = """#!/bin/sh
case "$1 $2" in
"-m venv") shift 2; {real} -m venv --without-pip "$@" && ln -sf "$0" .venv/bin/python ;;
-c*) exec {real} -c "import sys; sys.version_info = {version}; $2" ;;
esac
"""


@pytest.fixture
def make(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "Makefile", tmp_path)
    (tmp_path / "pyproject.toml").touch()

    def run(minor):
        python = tmp_path / f"python3.{minor}"
        python.write_text(PYTHON.format(real=f"'{sys.executable}'", version=(3, minor, 0)))
        python.chmod(0o755)
        command = ["make", ".venv/installed", f"PYTHON={python}"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_an_old_python_is_refused_before_anything_is_built(make, tmp_path):
    run = make(10)
    assert run.returncode and "needs Python 3.11 or later, not 3.10" in run.stderr
    assert not (tmp_path / ".venv").exists()
    assert make(11).returncode == 0


def test_an_unfinished_environment_is_rebuilt_and_a_finished_one_is_kept(make, tmp_path):
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/python").symlink_to(shutil.which("false"))
    (left := tmp_path / ".venv/left").touch()
    assert make(11).returncode == 0 and not left.exists()
    left.touch()
    (tmp_path / "pyproject.toml").touch()
    assert make(11).returncode == 0 and left.exists()
