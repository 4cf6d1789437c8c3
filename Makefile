PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test quick lint dbt benchmark reference

demo: $(VENV)/installed
	$(BIN)/popduck demo

test: $(VENV)/installed
	$(BIN)/python tests/clients/setup
	$(BIN)/pytest -n 2 --dist loadfile

# The engine, the formulas and the readers, with no build.
quick: $(VENV)/installed
	$(BIN)/pytest -n 2 tests/engine tests/demography tests/smallarea/test_intervals.py tests/test_structure.py \
		tests/readers/test_samples.py tests/readers/test_parsers.py tests/readers/test_refusals.py

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 models sql/queries tests/data_tests

# The same project without the popduck command, with its key and unit tests; then as a package in another.
dbt: $(VENV)/installed
	$(BIN)/dbt build
	cd examples/dbt-package && $(abspath $(BIN))/dbt deps && $(abspath $(BIN))/dbt build

reference: $(VENV)/installed
	$(BIN)/python docs/reference/generate.py

benchmark: $(VENV)/installed
	$(BIN)/python -m benchmarks
	$(BIN)/python -m benchmarks.ratios
	$(BIN)/python -m benchmarks.trajectories

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
