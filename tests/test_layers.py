"""The architecture: who may import whom."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import derive
from derive.papers import BUNDLED

PACKAGE = Path(derive.__file__).parent
LAYERS = "cli papers manuscript report run paper model search check syntax convert core"
TOP_DOWN = LAYERS.split()
ENGINE = TOP_DOWN[2:]
# The functions in core/term.py that may import upward.
HOOKS = ("__repr__", "_repr_latex_", "_sympy_", "as_term")


def sources(layer):
    found = sorted((PACKAGE / layer).rglob("*.py"))
    assert found
    return found


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py")}


def imports(path):
    """Every module that a file imports, at its top or inside a function, but for the hooks."""
    stack = [ast.parse(path.read_text(encoding="utf-8"))]
    while stack:
        node = stack.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in inner)
        elif path != MODULES["derive.core.term"] or getattr(node, "name", "") not in HOOKS:
            stack.extend(ast.iter_child_nodes(node))


def offences(layer, allowed):
    return [
        f"{path.relative_to(PACKAGE)} imports {module}"
        for path in sources(layer)
        for module in imports(path)
        if not allowed(module.split("."), path)
    ]


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(TOP_DOWN)


@pytest.mark.parametrize("layer", ENGINE)
def test_imports_point_only_downward(layer):
    below = [[name] for name in TOP_DOWN[TOP_DOWN.index(layer) :]]
    assert offences(layer, lambda parts, _: parts[0] != "derive" or parts[1:2] in below) == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imports(path)) & set(MODULES) for name, path in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_words_of_a_proof_import_no_search():
    assert offences("report/words", lambda parts, _: parts[:2] != ["derive", "search"]) == []


def test_a_bundled_paper_imports_only_public_names():
    def public(parts, path):
        own = ["papers", path.relative_to(PACKAGE / "papers").parts[0]]
        return parts[0] != "derive" or parts[1:] in ([], ["model", "pricing"]) or parts[1:3] == own

    assert offences("papers", public) == []


def test_the_checker_imports_only_the_standard_library_flint_and_the_core():
    def trusted(parts, _):
        inside = parts[:2] in (["derive", "check"], ["derive", "core"])
        return inside or parts[0] == "flint" or parts[0] in sys.stdlib_module_names

    assert offences("check", trusted) == []


def test_loading_the_whole_checker_loads_neither_sympy_nor_z3():
    modules = ", ".join(map(module_name, sources("check")))
    code = f"import sys, {modules}; print(sorted({{'sympy', 'z3', 'numpy'}} & set(sys.modules)))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert loaded.stdout == "[]\n", loaded.stderr


@pytest.mark.parametrize("layer", [*ENGINE, "cli"])
def test_the_engine_names_no_paper(layer):
    ids = "|".join(BUNDLED)
    # Three of the ids are ordinary words, so those count only as a string or a module.
    naming = re.compile(rf"""["'`]({ids})["'`]|papers\.({ids})\b|\b(geo|inqueue)\b""")
    files = [*sources(layer), *(PACKAGE / layer).rglob("*.j2")]
    assert [str(path) for path in files if naming.search(path.read_text(encoding="utf-8"))] == []
