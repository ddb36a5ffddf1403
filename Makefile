PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench docs

run: $(VENV)/.run
	$(BIN)/alm $(ARGS)

test: $(VENV)/.dev $(VENV)/.browser
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev $(VENV)/.browser
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(VENV)/.run
	$(BIN)/python -m alm_engine.study.reference docs/parameters.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile --editable '.[dev,peers]'
	touch $@ $(VENV)/.run

# Browser tests use the system's Chromium if there is one, and Playwright's otherwise.
$(VENV)/.browser: | $(VENV)/.dev
	test -n "$$ALM_CHROMIUM" || command -v chromium >/dev/null || $(BIN)/playwright install chromium
	touch $@
