PYTHON ?= python3
# Only from the command line: some shells export HOST, and the server must not follow it.
DATA :=
HOST :=
PORT :=
BIN := .venv/bin
# Three workers for two cores, since many tests wait for a server.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder
INSTALLED := .venv/.installed
DEVELOPING := .venv/.developing
NODE_TOOLS := node_modules/.installed
PACKAGE := $(wildcard *.py) analyses callbacks commands datasets layouts locales models runtime server

.PHONY: run test lint sweep benchmark backtest load published pictures reference constraints

# make run DATA=folder PORT=8051
run: $(INSTALLED)
	$(BIN)/mitooshi serve $(if $(DATA),--data "$(DATA)") $(if $(HOST),--host "$(HOST)") $(if $(PORT),--port "$(PORT)")

test: $(DEVELOPING)
	$(PYTEST) $(ARGS)

lint: $(DEVELOPING) $(NODE_TOOLS)
	@rm -rf build/lint && mkdir -p build/lint/mitooshi && ln -s $(abspath benchmarks) build/lint && ln -s $(abspath $(PACKAGE)) build/lint/mitooshi
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	cd build/lint && ../../$(BIN)/lint-imports --no-logo ../../pyproject.toml
	npm run --silent lint

# Every test, and in full those that otherwise run a sample.
sweep: $(DEVELOPING)
	SWEEP_ROUNDS=100 $(PYTEST) $(ARGS)

# These four need the public files: make benchmark DATA=folder
benchmark: $(DEVELOPING)
	$(call measure,dashboard reading rt_answers rt_peers beds vaccine_pass vaccination exploring)

backtest: $(DEVELOPING)
	$(call measure,backtest beds_backtest beds_sweep sentinel)

load: $(DEVELOPING)
	$(call measure,load)

# Rewrites docs/methods/published.md.
published: $(DEVELOPING)
	$(call measure,published)

# Rewrites docs/reference/parameters.md from the declarations.
reference: $(DEVELOPING)
	$(BIN)/python -m benchmarks.parameter_reference

# Retakes the pictures in docs/images.
pictures: $(DEVELOPING)
	$(BIN)/python -m benchmarks.pictures

measure = @test -d "$(DATA)" || { echo "Give the public files' folder as DATA=folder" >&2; exit 2; }; \
	for name in $(1); do echo "== $$name"; OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.$$name "$(DATA)" || exit; done

# Pins the newest versions that pyproject.toml allows.
constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet --editable ".[dev]"
	build/pins/bin/pip freeze --exclude-editable > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mitooshi needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --constraint constraints.txt --editable .
	@touch $@

$(DEVELOPING): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --constraint constraints.txt --editable ".[dev]"
	@touch $@ $(INSTALLED)

$(NODE_TOOLS): package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@
