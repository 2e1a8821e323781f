PYTHON ?= python3
BIN := .venv/bin
# On every core, unlike pip. The tests start hundreds of interpreters, which may be told to keep no bytecode.
COMPILE := $(BIN)/python -m compileall -qq -j0
COMPILE_PACKAGES := $(COMPILE) -x '/tests?/' .venv/lib || true  # some ship files for other Pythons

.PHONY: run test results

run: $(BIN)/tune  ## the paper's tuning, and one that pays
	$(BIN)/python -m reproduce.first_run

test: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(COMPILE) tuner lshade cec_suites
	OPENBLAS_NUM_THREADS=1 PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -rs -n auto --maxprocesses 4 --dist loadgroup

results: .venv/dev  ## every table in results/; stop it and start it again at will
	$(BIN)/pip install --quiet --constraint requirements-dev.lock fcmaes
	$(BIN)/python -m reproduce
	$(BIN)/python -m benchmarks.search.publish
	$(BIN)/python -m benchmarks.search.publish_real
	$(BIN)/python -m benchmarks.measurements.publish

$(BIN)/tune: pyproject.toml requirements-dev.lock
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint requirements-dev.lock --editable .
	$(COMPILE_PACKAGES)

.venv/dev: $(BIN)/tune
	$(BIN)/pip install --quiet --no-compile --requirement requirements-dev.lock
	$(COMPILE_PACKAGES)
	touch $@
