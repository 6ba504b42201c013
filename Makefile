PYTHON ?= python3
BIN := .venv/bin
# Many tests start a process, which must find the code compiled. Each core has a worker already.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal
BROWSER_TESTS := tests/repairsim/test_web.py

.PHONY: demo test test-web lint installs

demo: .venv/installed
	$(BIN)/repairsim demo --out results

test: .venv/installed-test
	$(PYTEST) --ignore $(BROWSER_TESTS)

test-web: .venv/installed-test
	$(PYTEST) $(BROWSER_TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

installs:
	$(PYTHON) .ci/installs.py wheel git oldest

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[cluster,search,web,test]'
	touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/installed .venv/installed-test
