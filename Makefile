# Each target installs what it needs inside the checkout: Python packages in .venv, VeriPB in .tools.

PYTHON ?= python3
PYTEST_ARGS ?= -n auto
CHECKED_TESTS ?= $(addprefix tests/, \
	solvers/test_against_brute_force.py solvers/test_cadical.py solvers/test_cutting_planes.py \
	solvers/test_large_searches.py solvers/test_lp.py solvers/test_presolve.py \
	solvers/test_simplex.py solvers/test_vector_set.py mixed \
	core/test_dialects.py core/test_instances.py models/test_reader_fuzz.py \
	proof/test_agreement.py kernel/test_meaning.py kernel/test_mixed_meaning.py \
	analysis/test_arithmetic.py analysis/test_trim_cases.py check/test_soundness.py)
VERIPB_VERSION := 3.0.2

BIN := .venv/bin
LAYERS := pbproof grammars solvers tools
COMPILED := $(shell find $(LAYERS) -name '*.pxd')
COMPILED += $(COMPILED:.pxd=.py)
INSTALL := PBPROOF_COMPILE=none $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
export PATH := $(CURDIR)/.tools/bin:$(PATH):$(HOME)/.cargo/bin

.PHONY: demo test test-checked test-asan test-install lint format types check compile veripb dist clean

demo: .venv/base.stamp
	@mkdir -p build/demo
	$(BIN)/pbproof solve examples/fleet.lp --proof build/demo/fleet.pbp --verify
	@test -f .venv/compiled.stamp || echo "For larger instances, \`make compile\` builds the hot loops."

test: .venv/dev.stamp compile veripb
	$(BIN)/pytest $(PYTEST_ARGS)

# Each has a whole copy of the package, which the tests and their subprocesses find first.
test-checked test-asan: test-%: .venv/dev.stamp veripb
	PBPROOF_BUILD=$* $(BIN)/python setup.py --quiet build --build-lib build/$*/lib
	$(SANITIZE) PBPROOF_BUILD=$* PYTHONSAFEPATH=1 PYTHONPATH=$(CURDIR)/build/$*/lib $(BIN)/pytest \
		-o pythonpath=tests -W error::pytest.PytestUnraisableExceptionWarning \
		$(PYTEST_ARGS) tests/project/test_builds.py $(CHECKED_TESTS)

# Python itself is not built with the sanitizer. Reports go to build/asan/report.PID.
test-asan: SANITIZE = PYTHONMALLOC=malloc \
	ASAN_OPTIONS=detect_leaks=0:log_path=$(CURDIR)/build/asan/report \
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)"

test-install: .venv/dev.stamp veripb
	$(BIN)/pytest -m install $(PYTEST_ARGS) tests/project

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

format: .venv/dev.stamp
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

# mypy does not follow setuptools' package-dir, so it gets a copy in the installed layout.
types: .venv/dev.stamp
	rm -rf build/types && mkdir -p build/types
	cp -pR pbproof benchmarks build/types/
	cp -pR grammars solvers tools build/types/pbproof/
	cd build/types && ../../$(BIN)/mypy --strict --config-file ../../pyproject.toml \
		--cache-dir ../../.mypy_cache pbproof benchmarks

check: lint types test

# On Linux the wheel gets the oldest manylinux tag that its binaries allow.
dist: .venv/dev.stamp
	rm -rf dist
	$(BIN)/python -m build
	for wheel in dist/*-linux_*.whl; do test ! -f $$wheel || \
		{ PATH=$(BIN):$$PATH auditwheel repair --wheel-dir dist $$wheel && rm $$wheel; }; done

compile: .venv/compiled.stamp

veripb:
	@veripb --version 2>/dev/null | grep -qF $(VERIPB_VERSION) || { \
		command -v cargo >/dev/null || { echo "VeriPB needs Rust's cargo: see https://rustup.rs"; exit 2; }; \
		cargo install veripb --version $(VERIPB_VERSION) --locked --root .tools; }

$(BIN)/python:
	@echo "Making a Python environment in .venv"
	@$(PYTHON) -m venv .venv

.venv/base.stamp: pyproject.toml | $(BIN)/python
	@echo "Installing pbproof and the libraries that it uses"
	@$(INSTALL) --editable '.[compile]'
	@touch $@

.venv/dev.stamp: .venv/base.stamp
	@echo "Installing the tools for testing"
	@$(INSTALL) --editable '.[dev]'
	@touch $@

# A compiled module hides its source, so none may stay whose source has moved.
.venv/compiled.stamp: .venv/base.stamp setup.py $(COMPILED)
	@find $(LAYERS) -name '*.so' -delete
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

clean:
	rm -rf .venv .tools build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find $(LAYERS) -name '*.so' -delete
