PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# One worker more than there are cores, because the fault tests mostly wait.
PYTEST := $(BIN)/pytest --numprocesses $$(($$(nproc) + 1)) --maxprocesses 4 --dist worksteal
QUICK_TESTS := tests/test_layout.py tests/domain tests/planning tests/formats \
	$(addprefix tests/services/,booking decision driver/test_reports.py) \
	$(patsubst %,tests/api/test_%.py,bookings callers offers_and_changes)

.PHONY: run kernels test test-quick lint bench soak soak-hosts image-test pins

run: $(INSTALLED)
	$(BIN)/rufbus serve --demo $(ARGS)

kernels: $(INSTALLED)
	$(BIN)/python -m compileall -q app workers
	$(BIN)/rufbus compile

test: kernels
	$(PYTEST) $(ARGS)

test-quick: kernels
	$(PYTEST) -m "not slow" $(QUICK_TESTS) $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python scripts/check_javascript.py
	$(BIN)/python scripts/alembic_scratch.py check

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks.planner $(ARGS)

soak: $(INSTALLED)
	$(BIN)/python -m tests.soak $(ARGS)

soak-hosts: $(INSTALLED)
	$(BIN)/python -m tests.soak.hosts $(ARGS)

image-test: $(INSTALLED)
	$(BIN)/python -m scripts.image_test $(ARGS)

pins: $(INSTALLED)
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Rufbus needs Python 3.11+")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@
