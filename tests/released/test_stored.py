"""Evidence, paper files and templates that users stored with the release open whole."""

import json
import lzma
import re
from pathlib import Path

import pytest

from derive import load_paper, verify

RELEASE = Path(__file__).with_name("e2ba860")
VERDICTS = json.loads((RELEASE / "verdicts.json").read_text(encoding="utf-8"))
EVIDENCE = RELEASE / "evidence"


def outcomes(claims):
    return [(claim["id"], claim["verdict"], claim["evidence"]) for claim in claims]


@pytest.mark.parametrize("pattern", ["*.json", *sorted(p.name for p in EVIDENCE.glob("*.xz"))])
def test_evidence_is_replayed_with_its_verdicts_and_no_warning(pattern, folder, command):
    (folder / "saved").mkdir()
    for path in EVIDENCE.glob(pattern):
        data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        (folder / "saved" / path.name.removesuffix(".xz")).write_bytes(data)
    status, out, err = command("check saved --json --timeout 600")
    assert (status, err) == (0, "")
    files = json.loads(out)["files"]
    assert len(files) == len(list(EVIDENCE.glob(pattern)))
    for file in files:
        saved = json.loads(Path(file["path"]).read_bytes())["claims"]
        assert (file["status"], outcomes(file["claims"])) == ("accepted", outcomes(saved))
        replayed = [claim["evidence"] not in ("numeric", "none") for claim in saved]
        assert [claim["replayed"] for claim in file["claims"]] == replayed


@pytest.mark.parametrize("name", VERDICTS)
def test_a_paper_file_gets_its_verdicts(name, verified_file):
    results = verified_file(name)
    assert {id: results[id].verdict for id in VERDICTS[name]} == VERDICTS[name]
    assert results.unexpected == []


def test_a_manuscript_can_still_refer_to_each_label(verified_file):
    fragment = verified_file("options").appendix(fragment=True)
    labels = json.loads((RELEASE / "labels.json").read_text(encoding="utf-8"))
    assert set(labels) - set(re.findall(r"\\label\{(.*?)\}", fragment)) == set()
    names = ["Equation (5)", "Theorem 3.2", "Lemma 1, corrected", "Table 2", "Figure S1", "4.620"]
    both = fragment + verified_file("options").supplement(fragment=True)
    assert [name for name in names if name not in both.replace("~", " ")] == []


@pytest.fixture(scope="module")
def verified_file():
    found = {}

    def results(name):
        if name not in found:
            found[name] = verify(load_paper(RELEASE / "papers" / f"{name}.py"), timeout=300)
        return found[name]

    return results


@pytest.fixture
def report(folder, command):
    def written(options):
        status, _, err = command(f"report exhibits.py --out out --template template {options}")
        assert status == 0, err
        assert (folder / "out/proofs/exhibits.json").is_file()
        return (folder / "out/reports/exhibits.tex").read_text(encoding="utf-8")

    return written


def test_a_template_overrides_the_blocks_of_the_document(report):
    tex = report("")
    assert re.findall(r"\\documentclass.*?\}", tex) == [r"\documentclass{report}"]
    assert r"\usepackage{mine}" in tex.partition(r"\begin{document}")[0]
    assert r"\section*{Online supplement to Waits \& tolls}" in tex


def test_each_documented_template_can_be_overridden(report):
    used = set(re.findall(r"% my (\w+)", report("--fragment")))
    names = {path.name.removesuffix(".tex.j2") for path in (RELEASE / "template").iterdir()}
    assert used == names - {"document"}
