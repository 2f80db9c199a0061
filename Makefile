# `make run` and `make test` set up .venv first, with the versions in constraints.txt.
# They install with uv where they can; INSTALLER=pip leaves it to pip.
PYTHON ?= $(shell for p in python3.12 python3.11 python3; do $$p -c '' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin

.PHONY: run test quick lint bench docs pins browser

run: .venv/runtime
	@echo "Starting the server. This usually takes a few seconds."
	@$(BIN)/homewater serve $(ARGS)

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
	@echo "Setting up in .venv, which is done once. The first advice is usually 90 s away."
	@$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml constraints.txt | $(BIN)/python
	@$(BIN)/python scripts/install.py .
	@touch $@

.venv/development: pyproject.toml constraints.txt | $(BIN)/python
	@$(BIN)/python scripts/install.py '.[dev]'
	@touch $@ .venv/runtime
