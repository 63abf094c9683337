PYTHON ?= python3
# Only from the command line: some shells export HOST, and the server must not follow it.
DATA :=
HOST :=
PORT :=
BIN := .venv/bin
# Three workers for two cores, since many tests wait for a server.
IN_PARALLEL := --numprocesses 3 --dist loadfile --no-loadscope-reorder
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(IN_PARALLEL)
INSTALLED := .venv/.installed
DEVELOPING := .venv/.developing
NODE_TOOLS := node_modules/.installed
PACKAGE := $(wildcard *.py) analyses callbacks commands datasets layouts locales models runtime server

.PHONY: run test lint sweep places versions lowest newest firefox webkit wine benchmark backtest load published pictures reference constraints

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

# Every analysis of data, over all prefectures and a spread of dates.
places: $(DEVELOPING)
	SWEEP_ROUNDS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/analyses/test_every_place.py --forbid-skips $(ARGS)

# The tests on the oldest and on the newest versions that pyproject.toml allows, since pipx ignores
# the pins. What a library has deprecated fails. make versions NEWEST_PYTHON=python3.14
NEWEST_PYTHON ?= $(PYTHON)
STRICTLY := -W error::RuntimeWarning -o filterwarnings=error::DeprecationWarning:mitooshi
versions: lowest newest

lowest:
	$(PYTHON) -m venv --clear build/lowest
	sed -nE 's/^ +"([A-Za-z0-9_.-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > build/lowest.txt
	build/lowest/bin/pip install --quiet --constraint build/lowest.txt --editable ".[test]"
	OPENBLAS_NUM_THREADS=1 build/lowest/bin/pytest $(IN_PARALLEL) $(STRICTLY) $(ARGS)

newest:
	$(NEWEST_PYTHON) -m venv --clear build/newest
	build/newest/bin/pip install --quiet --editable ".[test]"
	OPENBLAS_NUM_THREADS=1 build/newest/bin/pytest $(IN_PARALLEL) $(STRICTLY) $(ARGS)

# The main journeys elsewhere than in Chromium on Linux. docs/operations/platforms.md says what they need.
firefox webkit: $(DEVELOPING)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[browsers]"
	xvfb-run --auto-servernum --server-args="-screen 0 1600x1200x24" $(BIN)/pytest tests/platforms/browsers.py --forbid-skips -k $@ $(ARGS)

wine: $(DEVELOPING)
	tests/platforms/prepare_wine.sh build/wine
	$(BIN)/pytest tests/platforms/windows.py --forbid-skips $(ARGS)

# These four need the public files: make benchmark DATA=folder
benchmark: $(DEVELOPING)
	$(call measure,dashboard home reading rt_answers rt_peers beds vaccine_pass vaccination exploring districts outbreak)

backtest: $(DEVELOPING)
	$(call measure,backtest beds_backtest beds_sweep drivers sentinel forecast_models unusual outbreak_accuracy)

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
