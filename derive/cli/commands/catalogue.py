"""`derive list` and `derive new`."""

import json
import re
import shlex
from importlib import import_module
from pathlib import Path

from derive.cli.status import Status
from derive.cli.terminal import paragraph, say, say_json
from derive.core.errors import InputError
from derive.core.settings import suggestion
from derive.paper.arguments.reading import file_name
from derive.papers import BUNDLED

_PACKAGE = Path(__file__).parents[2]


def list_papers(as_json: bool) -> Status:
    papers = {id: import_module(f"derive.papers.{id}") for id in BUNDLED}
    if as_json:
        records = [{"id": id, "title": p.TITLE, "citation": p.CITATION} for id, p in papers.items()]
        say_json({"papers": records})
        return Status.SUCCESS
    margin = max(map(len, papers)) + 2
    for id, paper in papers.items():
        paragraph(paper.TITLE, id.ljust(margin))
        paragraph(paper.CITATION, " " * margin)
    return Status.SUCCESS


def new(name: str, example: str | None) -> Status:
    path = Path(name.removesuffix(".py") + ".py")
    if not path.name.removesuffix(".py"):
        raise InputError(f"{name!r} is not a name for a paper: try `derive new toll`")
    id = json.dumps(file_name(path.stem), ensure_ascii=False)
    source = _PACKAGE / "cli" / "starter.py" if example is None else _example(example)
    text = source.read_text(encoding="utf-8")
    _create(path, re.sub(r'(\bPaper\(\s*)"[^"]*"', lambda call: call[1] + id, text, count=1))
    shown = shlex.quote(str(path))
    say(f"Wrote {path}. Next:")
    say(f"  derive verify {shown}")
    say(f"  derive solve {shown} mu=2 R=4 C=1" if example is None else f"  derive show {shown}")
    say(f"  derive report {shown} --pdf")
    return Status.SUCCESS


def _example(id: str) -> Path:
    """The examples are inside an installed package, and beside that of a checkout."""
    found = [*_PACKAGE.glob("examples/*.py")] or [*_PACKAGE.parent.glob("examples/*.py")]
    examples = {file.stem.replace("_", "-"): file for file in sorted(found)}
    if (file := examples.get(id.removesuffix(".py").replace("_", "-"))) is None:
        advice = suggestion(id, examples) or f": there are {', '.join(examples)}"
        raise InputError(f"no example is called {id[:60]!r}{advice}")
    return file


def _create(path: Path, text: str) -> None:
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise InputError(f"{path} already exists, and is left as it is") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        path.write_text(text, encoding="utf-8")
    except BaseException:
        path.unlink()
        raise
