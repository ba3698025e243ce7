# Every target sets up what it needs, in .venv. Pass ARGS to the command: make run ARGS="--port 9000"
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test check bench browser

run: .venv/app-installed
	$(BIN)/pcst app $(ARGS)

test: .venv/dev-installed browser
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

check: .venv/dev-installed node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent check

bench: .venv/dev-installed browser
	$(BIN)/pip install --quiet --editable ".[bench]"
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pcst needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/app-installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --editable .
	$(BIN)/python -m compileall -q pcst
	touch $@

.venv/dev-installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --editable ".[dev]"
	touch $@ .venv/app-installed

node_modules: package.json
	npm install --no-audit --no-fund
	touch $@

# A Chromium that is there; else Debian's, where we may install it; else Playwright's own.
browser: .venv/dev-installed
	@$(BIN)/python -c 'from benchmarks.browser import find_chromium as f; raise SystemExit(not f())' \
	|| { [ "$$(id -u)" = 0 ] && [ -f /etc/debian_version ] && apt-get update -qq && apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install chromium
