PYTHON ?= python3
BIN := .venv/bin
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11) and \
	"derive needs Python 3.11 or later, not %d.%d: try make PYTHON=python3.11" % sys.version_info[:2])

.PHONY: report test lint benchmark clean

report: .venv/installed
	$(BIN)/derive report

test: .venv/installed-dev
	$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed
	$(BIN)/python benchmarks/provers.py benchmarks/practice.jsonl benchmarks/outside.jsonl benchmarks/fresh.jsonl
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/gallery.py

# An environment that was never finished, or has lost its Python, is built again from nothing.
.venv/installed: pyproject.toml $(BIN)/python
	@$(PYTHON) -c '$(NEW_ENOUGH)'
	test -f $@ -a -x $(BIN)/python || $(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q derive
	touch $@

$(BIN)/python:

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

clean:
	rm -rf .venv build dist *.egg-info
