# `make run` and `make test` set up .venv first, with the versions in constraints.txt.
PYTHON ?= $(shell for p in python3.12 python3.11 python3; do $$p -c '' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin

.PHONY: run test quick lint bench docs pins browser

run: .venv/runtime
	$(BIN)/homewater serve $(ARGS)

test: .venv/development browser
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

# The tests that sample nothing and open no browser or database server.
quick: .venv/development
	$(BIN)/pytest --quick --numprocesses 2 --dist loadfile -rfE $(ARGS)

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# It installs nothing, and says what is missing. ARGS names parts, such as 'age salmon.seeds'.
bench:
	@[ -f .venv/development ] || { echo "Run 'make .venv/development browser' first."; exit 2; }
	$(BIN)/python -m benchmarks.bench $(ARGS)

# The reference on settings and input tables is made from the code.
docs: .venv/runtime
	$(BIN)/python docs/make_reference.py

# Resolves the newest versions for every supported Python.
pins: .venv/development
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file constraints.txt

browser:
	@[ -n "$$HOMEWATER_CHROMIUM" ] || command -v chromium || command -v chromium-browser || command -v google-chrome \
		|| { [ "$$(id -u)" = 0 ] && command -v apt-get && apt-get update -qq && apt-get install -y -qq chromium; } \
		|| $(BIN)/playwright install chromium

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/development: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/runtime
