PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test test-container lint bench

demo: install
	@$(BIN)/loadtrim demo

install: .venv/has-broker

test: .venv/has-broker .venv/has-test
	$(BIN)/pytest -n 2

test-container: .venv/has-broker .venv/has-test .venv/has-container
	$(BIN)/pytest --container

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/hadolint deploy/Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

bench: .venv/has-test .venv/has-bench
	$(BIN)/python -m tests.benchmarks $(ONLY)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

# One stamp for each extra, so that the demo does not wait for the development tools.
.venv/has-%: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
