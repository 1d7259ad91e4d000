PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint check-ids check-wheel bench

run: .venv/has-app
	$(BIN)/incrse app

test: .venv/has-dev
	$(BIN)/python -m compileall -q incrse
	$(BIN)/pytest -n 2 --dist loadgroup

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The workers of `make test` must all collect the same tests, whenever they start. A zip counts time in steps of 2 s.
check-ids: .venv/has-dev
	PYTHONHASHSEED=1 $(BIN)/pytest --collect-only -q > .venv/ids-first
	sleep 2
	PYTHONHASHSEED=2 $(BIN)/pytest --collect-only -q > .venv/ids-second
	diff -I ' tests collected' .venv/ids-first .venv/ids-second

check-wheel: .venv/has-dev
	$(BIN)/pytest -m wheel tests/browser/test_wheel.py

# All benchmarks, or some: make bench ONLY="updates scale"
bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -r requirements.txt
	touch $@

# pip would compile on one core, the packages' own tests too. Without bytecode, a Python that may not write any
# compiles pandas at each start. Some packages ship files that are not meant to compile.
.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile -e ".[$*]"
	$(BIN)/python -W ignore -m compileall -qq -j 0 -x '/site-packages/.*/tests/' .venv/lib || true
	touch $@
