"""Finding a paper: a bundled one by name, or a user's Python file, which is run."""

import codecs
import io
import os
import sys
import tokenize
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

from derive.core.errors import InputError
from derive.paper.paper import Paper
from derive.paper.solver import Request, Solver, evaluating
from derive.papers import BUNDLED
from derive.run.mistakes import PAPER_MODULE, Mistake, authors_code, call

FILE_BYTES = 10_000_000
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load_paper(name_or_path: str | os.PathLike[str]) -> Paper:
    """A bundled paper by its name, or the paper that a `.py` file builds."""
    if name_or_path in BUNDLED:
        paper: Paper = import_module(f"derive.papers.{name_or_path}.claims").paper
        return paper
    return _paper_in(_run(name_or_path))


def load_solver(name_or_path: str | os.PathLike[str]) -> Solver:
    """A paper's solver. If it declares none, one that evaluates its definitions."""
    if name_or_path in BUNDLED:
        bundled: Solver = import_module(f"derive.papers.{name_or_path}.solve").solver
        return bundled
    module = _run(name_or_path)
    solver = getattr(module, "solver", None)
    if not isinstance(solver, Solver):
        paper = _paper_in(module)
        if paper.solver is None:
            return evaluating(paper.variables, paper.assumptions, paper.definitions)
        solver = paper.solver

    def run(request: Request) -> Mapping[str, object]:
        with authors_code(place_input_errors=False):
            results = call(solver.run, request)
            try:
                return dict(results)
            except (TypeError, ValueError):
                raise Mistake(f"a solver returns a dict, not {repr(results)[:40]}") from None

    return replace(solver, run=run)


def _paper_in(module: ModuleType) -> Paper:
    names = vars(module)
    if isinstance(names.get("paper"), Paper):
        return names["paper"]
    papers = list(dict.fromkeys(value for value in names.values() if isinstance(value, Paper)))
    if len(papers) == 1:
        return papers[0]
    file = Path(names["__file__"]).name
    if papers:
        raise InputError(f"{file} builds {len(papers)} papers: call the one to use `paper`")
    raise InputError(f'{file} builds no paper: it needs `paper = Paper("id")` at its top level')


def _run(name_or_path: str | os.PathLike[str]) -> ModuleType:
    path = Path(name_or_path)
    source = _decoded(_contents(path), path.name)
    path = path.absolute()
    module = ModuleType(f"{PAPER_MODULE}{path.stem}".replace(".", "_"))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    # Last on the path, so that a paper called queue.py hides nothing.
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    with authors_code():
        code = call(partial(compile, source, path, "exec", dont_inherit=True))
        exec(code, vars(module))
    return module


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder: give a paper's .py file")
        if path.suffix.lower() != ".py":
            raise InputError(_not_a_paper(path))
        with path.open("rb") as file:
            data = file.read(FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > FILE_BYTES:
        raise InputError(f"{path} is larger than {FILE_BYTES // 10**6} MB")
    return data


def _not_a_paper(path: Path) -> str:
    name = str(path)
    if path.exists():
        return f"{name} is not a paper: a paper is a Python file whose name ends in .py"
    near = [f"{name}.py"] if Path(f"{name}.py").is_file() else []
    near = near or get_close_matches(name.lower(), BUNDLED, 1)
    advice = f"did you mean {near[0]}?" if near else f"give a .py file or {', '.join(BUNDLED)}"
    return f"no paper is called {name[:80]!r}: {advice}"


def _decoded(data: bytes, name: str) -> str:
    """The text of a file in UTF-8, or in an encoding that it marks or declares."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        try:
            encoding = tokenize.detect_encoding(io.BytesIO(data).readline)[0]
        except SyntaxError:
            encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(
            f"{name}, line {line}: the byte 0x{error.object[error.start]:02x} is not "
            f"{encoding.removesuffix('-sig').upper()}: save the file as UTF-8"
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"{name}: {encoding} is not a text encoding: save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{name} holds zero bytes, as UTF-16 does: save the file as UTF-8")
    return text
