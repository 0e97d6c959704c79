PYTHON ?= python3
BIN := .venv/bin
# Left out: two slow tests, and a list 1,000 deep that pure Python refuses with another code.
ON_LOWEST := tests/cab/test_server.py tests/canbus tests/cli tests/reading tests/protocol tests/report/sheet \
	tests/service/test_dispatcher.py \
	tests/broker/test_confirmations.py tests/broker/test_agent.py::test_metrics_and_json_logs \
	-k 'not any_table and not long_batch and not (invalid-cg_m-this and list)'

.PHONY: demo cab install test test-quick test-lowest test-container lint bench

demo: install
	@$(BIN)/loadtrim demo

cab: install .venv/has-cab
	@$(BIN)/loadtrim demo --cab

install: .venv/has-broker

# One worker more than two cores, since the broker tests spend much of their time waiting.
test: .venv/has-broker .venv/has-cab .venv/has-can .venv/has-test .venv/has-browser
	$(BIN)/pytest -n 3 --dist worksteal

# All but what needs a broker or a browser.
test-quick: .venv/has-cab .venv/has-can .venv/has-test
	$(BIN)/pytest -n auto --dist worksteal --quick

# What leans on a library's details, with msgpack in pure Python as on machines without its wheel.
test-lowest: .venv/lowest/installed
	MSGPACK_PUREPYTHON=1 .venv/lowest/bin/pytest -n 2 $(ON_LOWEST)

test-container: .venv/has-broker .venv/has-cab .venv/has-can .venv/has-test .venv/has-container
	$(BIN)/pytest --container

lint: .venv/has-cab .venv/has-can .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/hadolint deploy/Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml deploy/compose-tls.yml

# ONLY names parts. AGAINST=<git rev> adds the part `against`, which times that release too.
bench: .venv/has-can .venv/has-test .venv/has-bench
	AGAINST='$(AGAINST)' $(BIN)/python -m tests.benchmarks $(ONLY)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

# Each `name>=version` in pyproject.toml's dependencies and its extras `cab` and `can`, at just that.
.venv/lowest/installed: pyproject.toml | .venv/pyvenv.cfg
	$(PYTHON) -m venv --without-pip $(@D)
	sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\([0-9.]*\).*/\1==\2/p' $< >$(@D)/pins.txt
	grep '^ca[bn] = ' $< | grep -o '[a-z-]*>=[0-9.]*' | sed 's/>=/==/' >>$(@D)/pins.txt
	$(BIN)/pip --python $(@D)/bin/python install --quiet --no-compile \
		--constraint $(@D)/pins.txt --editable '.[broker,cab,can,test]'
	@touch $@

# One stamp for each extra, so that the demo does not wait for the development tools.
.venv/has-%: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
