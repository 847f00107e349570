import pytest

from derive.manuscript.lint import lint


@pytest.fixture
def linted(tmp_path, monkeypatch):
    """Checks a manuscript, given as text or bytes, beside other files."""
    monkeypatch.chdir(tmp_path)

    def run(text, files=(), **options):
        for name, content in {"paper.tex": text, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return lint("paper.tex", jobs=1, **options)

    return run


@pytest.fixture
def statuses(linted):
    return lambda text, **options: " ".join(step.status for step in linted(text, **options).steps)
