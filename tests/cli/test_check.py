"""`derive check`: which files it reads, and what it warns of."""

import json
import shutil
from pathlib import Path

import pytest

from derive import load_paper, verify
from derive.check.format_1 import digest

TRUE = "paper.claim('c', x + 1 > 1)"
DERIVED = "paper.claim('d', paper.define('b', maximize(x * (2 - x), over=x)) > 0)"
EVIDENCE = Path("proofs/mine.json")


def edit(change):
    content = json.loads(EVIDENCE.read_text())
    del content["digest"]
    change(content)
    EVIDENCE.write_text(json.dumps({**content, "digest": digest(content)}))


def rewrite(path, old, new):
    Path(path).write_text(Path(path).read_text().replace(old, new))


@pytest.mark.parametrize("name", ["p.json", "P.JSON"])
def test_a_file_at_the_top_does_not_hide_the_proofs_folder(derive, name):
    derive("prove", "x^2 >= 0", "--save", "mean.json")
    Path("proofs").mkdir()
    Path("proofs", name).write_text(Path("mean.json").read_text()[:-20])
    run = derive("check", ".")
    assert run.status == 1 and "mean.json: accepted" in run.out and f"{name}: rejected" in run.out


def test_a_broken_link_is_refused_and_stops_no_other_file(derive):
    derive("prove", "x^2 >= 0", "--save", "mean.json")
    Path("gone.json").symlink_to("absent")
    run = derive("check", ".")
    assert run.refused("gone.json") and "mean.json: accepted" in run.out


@pytest.mark.parametrize(
    ("folder", "out"), [(".", "."), (".", "build/v1"), ("src/papers", "."), ("src", "build")]
)
def test_an_edited_paper_is_noticed_without_being_run(derive, write, folder, out):
    Path(folder).mkdir(exist_ok=True, parents=True)
    file = write(TRUE, file=f"{folder}/toll.py")
    derive("report", file, "--out", out)
    assert derive("check", out).err == ""
    rewrite(file, "> 1)", "> 2); open('ran', 'w')")
    run = derive("check", f"{out}/proofs", "--json")
    assert run.status == 0 and "toll.py has changed" in run.json["files"][0]["warnings"][0]
    assert "warning" in run.err and not Path("ran").exists()


def test_an_edited_module_of_the_paper_is_noticed(derive, write):
    Path("toll_parts").mkdir()
    Path("toll_parts/__init__.py").write_text("from .bounds import LOW")
    Path("toll_parts/bounds.py").write_text("LOW = 1")
    file = write("from toll_parts import LOW", "paper.claim('c', x + 1 > LOW)")
    verify(load_paper(file)).save("saved.json")
    rewrite("toll_parts/bounds.py", "1", "2")
    assert "bounds.py has changed" in derive("check", "saved.json").err


def test_another_checkout_gives_the_same_evidence_and_no_warning(derive, write):
    file = Path(write(TRUE))
    derive("report", str(file))
    file.write_text(file.read_text(), encoding="utf-16", newline="\r\n")
    assert derive("check", ".").err == ""
    Path("elsewhere").mkdir()
    derive("report", str(Path(shutil.move(file, "elsewhere")).absolute()), "--out", "again")
    assert Path("again", EVIDENCE).read_bytes() == EVIDENCE.read_bytes()


def test_a_stranger_with_the_papers_file_name_causes_no_warning(derive, write):
    derive("report", write(TRUE), "--out", "out")
    write(id="another")
    assert derive("check", "out").err == ""


@pytest.mark.parametrize("sources", [{"../mine.py": ""}, {"\0.py": ""}, {"a" * 999 + ".py": ""}, 3])
def test_sources_that_name_nothing_beside_the_evidence_are_not_read(derive, write, sources):
    derive("report", write(TRUE))
    edit(lambda content: content.update(sources=sources))
    assert derive("check", "proofs")[::2] == (0, "")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda claims: claims[-1].update(text=["claim 1 = 2"]), "the `text` of 'd' differs"),
        (lambda claims: claims[0]["text"].pop(0), "the `text` of 'c' differs"),
        (lambda claims: claims.pop(), "`claims` were dropped"),
        (lambda claims: claims[-1].pop("rests_on"), "`rests_on` were dropped"),
        (lambda claims: claims.clear(), "holds no claim"),
    ],
)
def test_an_edit_under_a_new_digest_gets_a_warning(derive, write, change, warning):
    derive("report", write(TRUE, DERIVED))
    assert derive("check", "proofs").err == ""
    edit(lambda content: change(content["claims"]))
    run = derive("check", "proofs")
    assert run.status == 0 and warning in run.err
