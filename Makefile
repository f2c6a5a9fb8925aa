PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Other Pythons and irace 4 go here. They come from conda-forge, through micromamba.
ENVS ?= .envs
CREATE := micromamba create --yes --quiet --channel conda-forge --prefix

.PHONY: demo test quick coverage lint docs generated newest oldest irace4 windows

demo: $(VENV)/.installed
	$(BIN)/aosconf tune quickstart

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

# The quick tests run the kernels as plain Python, where nothing compiles and every line is seen.
QUICK := -n auto -m 'not compiled and not slow'

quick: $(VENV)/.installed-dev
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest $(QUICK)

coverage: $(VENV)/.installed-dev
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest $(QUICK) --cov

newest: $(ENVS)/newest/.installed
	tools/try-wheel $(ENVS)/newest $(QUICK) --cov

oldest: $(ENVS)/oldest/.installed
	tools/try-wheel $(ENVS)/oldest $(QUICK)

irace4: $(VENV)/.installed-dev $(ENVS)/irace4/.installed
	PATH="$(abspath $(ENVS))/irace4/bin:$$PATH" $(BIN)/pytest -n auto -m irace tests/irace

windows:
	tools/wine $(ENVS)/wine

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

$(ENVS)/newest/.installed: pyproject.toml
	$(CREATE) $(abspath $(@D)) python=3.14 pip
	$(@D)/bin/python -m pip install --quiet --no-compile '.[dev]'
	touch $@

$(ENVS)/oldest/.installed: pyproject.toml
	$(CREATE) $(abspath $(@D)) python=3.11 pip
	$(PYTHON) tools/requirements.py --oldest > $(@D)/oldest.txt
	$(@D)/bin/python -m pip install --quiet --no-compile --requirement $(@D)/oldest.txt '.[dev]'
	touch $@

$(ENVS)/irace4/.installed:
	$(CREATE) $(abspath $(@D)) r-irace=4
	touch $@
