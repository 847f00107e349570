import os
import select
import signal
import subprocess
import sys

import pytest

CODE = """
import signal, sys
from derive.report.documents import pdf
signal.signal(signal.SIGINT, signal.default_int_handler)
pdf.SECONDS = float(sys.argv[1])
pdf.compile_pdf("a.tex")
"""


@pytest.mark.parametrize("end", ["time limit", "failure", signal.SIGINT, signal.SIGKILL])
def test_tex_ends_with_the_command_however_that_ends(tmp_path, end):
    """The stand-in for pdflatex holds a pipe open for as long as it lives."""
    os.mkfifo(pipe := tmp_path / "alive")
    scripts = {
        "latexmk": f"exec 3>'{pipe}'\npdflatex &\n" + ("exit 1" if end == "failure" else "wait"),
        "pdflatex": "exec sleep 60",
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "a.tex").touch()
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "TMPDIR": str(tmp_path)}
    command = [sys.executable, "-c", CODE, "1" if end == "time limit" else "60"]
    with (
        subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE) as process,
        pipe.open() as alive,
    ):
        if isinstance(end, int):
            process.send_signal(end)
        assert select.select([alive], [], [], 20)[0] and alive.read() == ""
        assert (b"did not finish" in process.stderr.read()) == (end == "time limit")
