PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NODE_TOOLS := $(VENV)/node
PAGE := pysrc/popduck/outputs/report/page

.PHONY: demo test clients quick lint dbt benchmark reference

demo: $(VENV)/installed
	$(BIN)/popduck demo

# With ALL=yes, also the tests that are marked slow.
test: $(VENV)/installed $(if $(ALL),clients)
	$(BIN)/pytest -n 2 --dist loadfile $(if $(ALL),,-m "not slow")

clients: $(VENV)/installed
	$(BIN)/python tests/clients/setup

# The engine, the formulas and the readers, with no build.
quick: $(VENV)/installed
	$(BIN)/pytest -n 2 tests/engine tests/demography tests/smallarea/test_intervals.py tests/test_structure.py \
		tests/readers/test_samples.py tests/readers/test_parsers.py tests/readers/test_refusals.py

lint: $(VENV)/installed $(NODE_TOOLS)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(NODE_TOOLS)/node_modules/.bin/oxlint --deny-warnings --config $(PAGE)/.oxlintrc.json $(PAGE)
	$(NODE_TOOLS)/node_modules/.bin/tsc --project $(PAGE)
	$(BIN)/sqlfluff lint --processes 2 models sql/queries tests/data_tests

# The same project without the popduck command, with its key and unit tests.
dbt: $(VENV)/installed
	$(BIN)/dbt build

reference: $(VENV)/installed
	$(BIN)/python docs/reference/generate.py

benchmark: $(VENV)/installed
	$(BIN)/python -m benchmarks
	$(BIN)/python -m benchmarks.ratios
	$(BIN)/python -m benchmarks.features
	$(BIN)/python -m benchmarks.dashboard
	$(BIN)/python -m benchmarks.editions
	$(BIN)/python -m benchmarks.trajectories

# The linter and the type checker of the report's script. Nothing else needs them.
$(NODE_TOOLS)/installed: Makefile | $(VENV)/installed
	npm install --silent --no-package-lock --no-audit --no-fund --prefix $(NODE_TOOLS) oxlint@1.100.0 typescript@5.9.3
	touch $@

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable ".[dev]"
	@# pip would compile on one core, and leave out popduck. Some packages hold files that do not compile.
	@echo "Compiling the installed packages, which takes about half a minute."
	@$(BIN)/python -m compileall -qq -j 0 $(VENV)/lib pysrc || true
	touch $@
