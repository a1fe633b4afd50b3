PYTHON ?= python3
DATA ?= ../shared/data
BIN := .venv/bin
READY := .venv/.installed
DEV_READY := .venv/.installed-dev
LOWEST := .venv-lowest
PIP := -m pip install --quiet --disable-pip-version-check

# Python compiles a module when it is first imported. If it may not keep the result, every process does so again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lowest lint docs condition validate bench

demo: $(READY)
	$(BIN)/spatialsim compare north-sea plaice-box-open plaice-box-1989 plaice-box-closed --out outputs/demo

test: $(DEV_READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# Runs every command on the oldest libraries that pyproject.toml allows, in the C locale.
# This Numba needs a cache of its own, and the grids are too small to repay its optimiser.
lowest: $(LOWEST)/.installed
	LC_ALL=C PYTHONUTF8=0 PYTHONWARNDEFAULTENCODING=1 NUMBA_CACHE_DIR="$(CURDIR)/$(LOWEST)/numba" NUMBA_OPT=0 \
		$(LOWEST)/bin/pytest --quiet --disable-warnings tests/cli/every_command.py

lint: $(DEV_READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Builds the manual in site/, and runs the tutorial for it. Any warning fails the build.
docs: $(DEV_READY)
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs site/html --doctree-dir site/doctrees
	@echo "Open site/html/index.html"

# Estimates the built-in scenarios' parameters again; DATA is the folder of observations.
condition: $(READY)
	$(BIN)/python -m spatialsim.conditioning "$(DATA)" scenarios/north-sea
	$(BIN)/python -m spatialsim.case_studies.north_sea_mixed "$(DATA)" scenarios/north-sea-mixed
	$(BIN)/python -m spatialsim.conditioning.uk_grounds "$(DATA)" scenarios/uk-grounds
	$(BIN)/python -m spatialsim.conditioning.uk_grounds "$(DATA)" scenarios --turbot

# Prints the figures of docs/case-studies/ and docs/reference/validation.md.
validate: $(READY)
	$(BIN)/python benchmarks/validate.py "$(DATA)"
	$(BIN)/python benchmarks/grounds.py "$(DATA)"
	$(BIN)/python benchmarks/mixed.py "$(DATA)"
	$(BIN)/python benchmarks/fcube.py "$(DATA)"
	$(BIN)/python benchmarks/seabed.py "$(DATA)"
	$(BIN)/python benchmarks/divisions.py "$(DATA)"
	$(BIN)/python benchmarks/papers.py
	$(BIN)/python benchmarks/hindcast.py "$(DATA)" docs/reference/hindcast.png
	$(BIN)/python benchmarks/production.py "$(DATA)"
	$(BIN)/python benchmarks/reference_points.py "$(DATA)"
	$(BIN)/python benchmarks/cohorts.py "$(DATA)"
	$(BIN)/python benchmarks/landing_obligation.py "$(DATA)"
	$(BIN)/python benchmarks/harvest_rules.py
	$(BIN)/python benchmarks/time_step.py

bench: $(DEV_READY)
	$(BIN)/python benchmarks/demo.py
	$(BIN)/python benchmarks/engine.py
	$(BIN)/python benchmarks/quotas.py
	$(BIN)/python benchmarks/sweep.py
	$(BIN)/python benchmarks/wind_farms.py "$(DATA)/geo/wind_farms_2023.geojson"

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python $(PIP) --editable .
	touch $@

$(DEV_READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python $(PIP) --no-compile --editable ".[dev]"
	touch $(READY) $@

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python $(PIP) uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --only-binary :all: \
		--resolution lowest-direct --requirements pyproject.toml --extra dask
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) hypothesis pytest
	touch $@
