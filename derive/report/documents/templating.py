"""Jinja2, with delimiters that leave braces to LaTeX: `<< value >>`, `<% tag %>`, `<# note #>`."""

import traceback
from functools import cache
from pathlib import Path

import jinja2

from derive.core.errors import InputError

BUNDLED = Path(__file__).parent / "templates"


def render(name: str, folder: Path | str | None = None, /, **context: object) -> str:
    """A template in `folder` overrides the bundled one, which it can extend as `derive/NAME`."""
    if folder is None:
        return _bundled().get_template(name).render(context)
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"the template folder {folder} does not exist")
    names = sorted(path.name for path in BUNDLED.glob("*.tex.j2"))
    if not any((folder / known).is_file() for known in names):
        raise InputError(f"{folder} holds none of the templates: {', '.join(names)}")
    try:
        return _environment(folder).get_template(name).render(context)
    except jinja2.TemplateNotFound as error:
        raise InputError(f"there is no template {error.name} in {folder}") from None
    except UnicodeDecodeError:
        raise InputError(f"a template in {folder} is not UTF-8 text") from None
    except Exception as error:  # a template is a user's program, and can raise anything
        _bundled().get_template(name).render(context)  # this fails too if the fault is ours
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if _is_users(Path(frame.filename))]
        place = f"{Path(own[-1].filename).name}, line {own[-1].lineno}" if own else folder
        raise InputError(f"template {place}: {getattr(error, 'message', None) or error}") from None


def _is_users(file: Path) -> bool:
    return file.is_file() and file.suffix != ".py" and not file.is_relative_to(BUNDLED)


@cache
def _bundled() -> jinja2.Environment:
    return _environment()


def _environment(*folders: Path) -> jinja2.Environment:
    own = jinja2.FileSystemLoader([*folders, BUNDLED], encoding="utf-8-sig")
    original = jinja2.PrefixLoader({"derive": jinja2.FileSystemLoader(BUNDLED)})
    return jinja2.Environment(
        *("<%", "%>", "<<", ">>", "<#", "#>"),
        loader=jinja2.ChoiceLoader([own, original]),
        autoescape=jinja2.select_autoescape(["html.j2"], default_for_string=False),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
