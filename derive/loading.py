"""Finding a paper: a bundled one by name, or a user's Python file, which is run."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType

from derive.core.errors import InputError, brief
from derive.paper.paper import Paper
from derive.paper.solver import Request, Solver, audited, evaluating
from derive.papers import BUNDLED
from derive.run.mistakes import PAPER_MODULE, Mistake, authors_code, call
from derive.run.sources import record_origin, source_digests, source_text

_FOLDERS: set[str] = set()  # of the paper files that have been run


def load_paper(name_or_path: str | os.PathLike[str]) -> Paper:
    """A bundled paper by its name, or the paper that a `.py` file builds."""
    if name_or_path in BUNDLED:
        paper: Paper = import_module(f"derive.papers.{name_or_path}.claims").paper
        record_origin(paper, partial(load_paper, name_or_path))
        return paper
    return _paper_of(*_source(name_or_path))


def _paper_of(path: Path, source: str) -> Paper:
    """A worker is given the text, since the file may be saved again while it is verified."""
    paper = _paper_in(_run(path, source))
    record_origin(paper, partial(_paper_of, path.absolute(), source))
    return paper


def load_solver(name_or_path: str | os.PathLike[str]) -> Solver:
    """A paper's solver. If it declares none, one that evaluates its definitions."""
    if name_or_path in BUNDLED:
        bundled: Solver = import_module(f"derive.papers.{name_or_path}.solve").solver
        return bundled
    module = _run(*_source(name_or_path))
    solver = getattr(module, "solver", None)
    if not isinstance(solver, Solver):
        paper = _paper_in(module)
        if paper.solver is None:
            solver = evaluating(paper.variables, paper.assumptions, paper.definitions)
            return audited(replace(solver, readings=paper.readings))
        solver = replace(paper.solver, readings=paper.readings)

    def run(request: Request) -> Mapping[str, object]:
        with authors_code(place_input_errors=False):
            results = call(solver.run, request)
            try:
                return dict(results)
            except (TypeError, ValueError):
                raise Mistake(f"a solver returns a dict, not {brief(results)}") from None

    return audited(replace(solver, run=run))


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


def _source(name_or_path: str | os.PathLike[str]) -> tuple[Path, str]:
    path = Path(name_or_path)
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder: give a paper's .py file")
    if path.suffix.lower() != ".py":
        raise InputError(_not_a_paper(path))
    return path, source_text(path)


def _run(path: Path, source: str) -> ModuleType:
    sources = source_digests(path, source)
    path = path.absolute()
    module = ModuleType(f"{PAPER_MODULE}{path.stem}".replace(".", "_"))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    with _own_modules(path.parent, list(sources)[1:]), authors_code():
        code = call(partial(compile, source, path, "exec", dont_inherit=True))
        exec(code, vars(module))
    for value in vars(module).values():
        if isinstance(value, Paper):
            value.sources = sources
    return module


@contextmanager
def _own_modules(folder: Path, files: list[str]) -> Iterator[None]:
    """A paper imports these files of its folder as they are now: not as they were at an earlier
    load, nor their namesakes beside another paper or in the current folder.
    """
    _FOLDERS.add(str(folder))
    authors = _FOLDERS | {"", os.getcwd()}
    for file in files:
        name = file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        origin = getattr(sys.modules.get(name), "__file__", None)
        if origin and any(Path(origin) == Path(place, file) for place in authors):
            del sys.modules[name]
    invalidate_caches()
    # It comes after the libraries, so that a paper called queue.py hides nothing.
    before = list(dict.fromkeys([*sys.path, str(folder)]))
    sys.path[:] = sorted(before, key=lambda place: place in authors and place != str(folder))
    try:
        yield
    finally:
        sys.path[:] = [*before, *(p for p in sys.path if p not in before)]


def _not_a_paper(path: Path) -> str:
    name = str(path)
    if os.path.exists(path):
        return f"{name} is not a paper: a paper is a Python file whose name ends in .py"
    near = [f"{name}.py"] if os.path.isfile(f"{name}.py") else []
    near = near or get_close_matches(name.lower(), BUNDLED, 1)
    advice = f"did you mean {near[0]}?" if near else f"give a .py file or {', '.join(BUNDLED)}"
    return f"no paper is called {name[:80]!r}: {advice}"
