PYTHON ?= python3
BIN := .venv/bin
# Two workers, each with one thread for numpy, keep a small machine busy without thrashing it.
JOBS ?= 2
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n $(JOBS) --dist worksteal
# Compiling every installed module takes longer than installing it, so Python compiles and keeps
# just those that it imports.
unexport PYTHONDONTWRITEBYTECODE
INSTALL := $(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable

need = @$(1) >/dev/null 2>&1 || { echo "$(2) is missing; on Debian: sudo apt-get install $(3)" >&2; exit 2; }

.PHONY: setup demo test test-slow test-full lint docs bench

setup: .venv/.dev-installed

# hdcgen alone, which is all that the demo needs.
.venv/.installed: pyproject.toml constraints.txt
	$(call need,$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))',Python 3.11 or later,python3)
	$(call need,$(PYTHON) -c 'import ensurepip',Python's venv module,python3-venv)
	$(call need,command -v g++,g++,g++)
	$(call need,command -v perl,perl,perl)
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	$(call need,$(BIN)/python -m find_libpython,Python's shared library,libpython3-dev)
	touch $@

# An extra of pyproject.toml, such as `dev` or `docs`.
.venv/.%-installed: .venv/.installed
	$(INSTALL) '.[$*]'
	touch $@

demo: .venv/.installed
	$(BIN)/hdcgen demo

test: setup
	$(PYTEST) -m 'not slow and not data'

test-slow: setup
	$(PYTEST) -m 'slow or data'

test-full: test test-slow

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.docs-installed
	$(BIN)/python docs/site/stage.py
	$(BIN)/zensical build --clean --strict
	@echo "To read and search it: $(BIN)/zensical serve"

bench: setup
	$(BIN)/python -m benchmarks.all
