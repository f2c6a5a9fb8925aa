PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test quick coverage lint docs generated

demo: $(VENV)/.installed
	$(BIN)/aosconf tune quickstart

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

# The quick tests run the kernels as plain Python, where nothing compiles and every line is seen.
QUICK := NUMBA_DISABLE_JIT=1 $(BIN)/pytest -n auto -m 'not compiled and not slow'

quick: $(VENV)/.installed-dev
	$(QUICK)

coverage: $(VENV)/.installed-dev
	$(QUICK) --cov

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

docs: $(VENV)/.installed-docs
	$(BIN)/python tools/manual.py

generated: $(VENV)/.installed
	$(BIN)/python tools/generate.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

$(VENV)/.installed-docs: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable '.[docs]'
	touch $@
