PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-js quick lint docs pictures bench lowest

run: .venv/.run
	$(BIN)/copula-explorer

test: .venv/.dev
	$(BIN)/pytest -n auto --dist worksteal

test-js:
	node --test tests/js/*.test.js

quick: .venv/.dev
	$(BIN)/pytest -n auto --dist worksteal -m "not slow" --ignore tests/browser --ignore tests/app/test_pages.py

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint copula_app/ui/js docs/site.js tests/js
	node_modules/.bin/tsc --project jsconfig.json

docs: .venv/.dev
	$(BIN)/python -m mkdocs build

pictures: .venv/.dev
	$(BIN)/python -m scripts.pictures

bench: .venv/.dev
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	$(BIN)/python -m benchmarks

# The tests, with each requirement at its lower bound.
lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed 's/>=/==/' requirements.txt > .venv-lowest/lowest.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/lowest.txt --editable ".[dev]"
	.venv-lowest/bin/pytest -n auto --dist worksteal $(TESTS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.run

# No lock file, since it would record the address of the registry that was used.
node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel=error
	touch $@
