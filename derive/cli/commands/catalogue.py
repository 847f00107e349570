"""`derive list` and `derive new`."""

import json
import shlex
from importlib import import_module
from importlib.resources import files
from pathlib import Path

from derive.cli.status import Status
from derive.cli.terminal import paragraph, say, say_json
from derive.core.errors import InputError
from derive.paper.reading import file_name
from derive.papers import BUNDLED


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


def new(name: str) -> Status:
    path = Path(name.removesuffix(".py") + ".py")
    if not path.name.removesuffix(".py"):
        raise InputError(f"{name!r} is not a name for a paper: try `derive new toll`")
    id = json.dumps(file_name(path.stem), ensure_ascii=False)
    starter = files("derive.cli").joinpath("starter.py").read_text(encoding="utf-8")
    _create(path, starter.replace('"starter"', id))
    shown = shlex.quote(str(path))
    say(f"Wrote {path}. Next:")
    say(f"  derive verify {shown}")
    say(f"  derive solve {shown} mu=2 R=4 C=1")
    say(f"  derive report {shown} --pdf")
    return Status.SUCCESS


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
