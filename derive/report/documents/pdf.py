"""From an appendix to a PDF, with latexmk."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from derive.core.errors import InputError
from derive.core.files import write_atomically

INSTALL = (
    "install TeX Live or MacTeX; on Debian or Ubuntu, "
    "`apt install latexmk texlive-latex-recommended texlive-pictures`"
)
SECONDS = 300


def compile_pdf(tex_path: Path | str) -> Path:
    """Write the PDF beside the source, and nothing else."""
    source = Path(tex_path)
    pdf, _ = typeset(source)
    write_atomically(source.with_suffix(".pdf"), pdf)
    return source.with_suffix(".pdf")


def require_tex() -> None:
    for program in ("latexmk", "pdflatex"):
        if shutil.which(program) is None:
            raise InputError(f"a PDF needs {program}, which was not found: {INSTALL}")


def typeset(source: Path) -> tuple[bytes, str]:
    """The PDF and TeX's log. A copy with a plain name is compiled, in a folder of its own."""
    require_tex()
    try:
        text = source.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    if text.startswith(b"% A fragment"):
        raise InputError(f"{source} is a fragment: compile the manuscript that inputs it")
    inputs = os.pathsep.join([".", str(source.resolve().parent), os.environ.get("TEXINPUTS", "")])
    environment = {**os.environ, "TEXINPUTS": inputs, "max_print_line": "1000"}
    options = ["-norc", "-pdf", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    with tempfile.TemporaryDirectory(prefix="derive-") as name:
        folder = Path(name)
        (folder / "appendix.tex").write_bytes(text)
        pdf, log, output = folder / "appendix.pdf", folder / "appendix.log", folder / "output"
        try:
            status = _run(["latexmk", *options, "appendix.tex"], environment, output)
        except subprocess.TimeoutExpired:
            raise InputError(f"LaTeX did not finish {source} in {SECONDS} seconds") from None
        messages = (log if log.exists() else output).read_bytes().decode(errors="replace")
        if status or not pdf.exists():
            raise InputError(_failure(source, messages))
        return pdf.read_bytes(), messages


def _run(command: list[str], environment: dict[str, str], output: Path) -> int:
    """Run a command in the folder of `output`. However it ends, all that it started ends too."""
    with output.open("wb") as file, _process_group() as group:
        process = subprocess.Popen(
            command,
            cwd=output.parent,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=file,
            process_group=group,
        )
        try:
            return process.wait(SECONDS)
        finally:
            if group is None and process.poll() is None:
                subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], stdout=file)
            process.kill()
            process.wait()


@contextmanager
def _process_group() -> Iterator[int | None]:
    """A group whose leader kills it when our pipe closes, as that does even if we are killed."""
    if os.name != "posix":
        yield None
        return
    watch = ["/bin/sh", "-c", "read line; kill -s KILL 0"]
    with subprocess.Popen(watch, stdin=subprocess.PIPE, process_group=0) as leader:
        yield leader.pid


def _failure(source: Path, log: str) -> str:
    if missing := re.search(r"File `([^']+\.(?:sty|cls))' not found", log):
        return f"LaTeX lacks {missing[1]}: {INSTALL}"
    cause, line = re.search(r"^! (.*)", log, re.M), re.search(r"^l\.(\d+)", log, re.M)
    place = f"{source}, line {line[1]}" if line else source
    return f"LaTeX stopped at {place}: {(cause[1] if cause else log.strip()[-200:])[:200]}"
