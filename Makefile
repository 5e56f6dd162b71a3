# Each target sets up what it needs: gfortran, a virtual environment and the build.
PYTHON ?= python3
VENV := .venv
MESON_DIR := build/release
BIN := $(CURDIR)/$(VENV)/bin
export PATH := $(BIN):$(PATH)
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
BUILD := $(PIP) install --no-build-isolation --no-deps
# A process for each core, so the BLAS keeps to one thread in each.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto
RELEASE := 353c109
FLANG := flang-new-19
RELEASED := build/$(RELEASE)
FOR_WINDOWS := PYTHON=$(PYTHON) sh
# What tries another compiler's build. The tests of imsl have callbacks that raise.
KNOWN_ANSWERS := tests/test_imsl.py tests/test_moduli.py tests/released tests/*/test_known_answers.py \
	tests/rigid/test_layers.py tests/rigid/test_friction.py tests/fill/test_crushable.py
# Folders are listed too, so that deleting a file also triggers a rebuild.
SOURCES := meson.build meson.options $(shell find fortran pyfacade legacy_listings examples -not -path '*__pycache__*')

.PHONY: verify verify-aarch64 test test-long test-checked test-flang test-mutations lint docs bench bench-quick bench-release
.PHONY: test-newest bench-ordinary
.PHONY: wheel test-wheel wheel-windows test-windows test-windows-all install compiler clean
.PRECIOUS: $(VENV)/group-%

verify: install
	$(BIN)/soilpress verify

verify-aarch64: $(VENV)/group-build
	sh tools/verify-aarch64.sh

test: install $(VENV)/group-test
	$(PYTEST) -m 'not long'

test-newest:
	$(MAKE) test PYTHON="$$(sh tools/newest-python.sh)" VENV=build/newest/venv MESON_DIR=build/newest/meson

test-long: install $(VENV)/group-test $(VENV)/group-cande $(VENV)/group-fpm
	$(PYTEST) -m long

test-checked: $(VENV)/group-build $(VENV)/group-test | compiler
	$(BUILD) --upgrade --target build/checked/site -Cbuild-dir=build/checked/meson -Csetup-args=-Dchecked=true .
	PYTHONPATH=$(CURDIR)/build/checked/site $(PYTEST)

test-flang: $(VENV)/group-build $(VENV)/group-test $(VENV)/group-fpm
	@sh tools/ensure-command.sh $(FLANG) flang-19
	FC=$(FLANG) $(BUILD) --upgrade --target build/flang/site -Cbuild-dir=build/flang/meson .
	PYTHONPATH=$(CURDIR)/build/flang/site $(BIN)/python -m soilpress verify
	FPM_FC=$(FLANG) PYTHONPATH=$(CURDIR)/build/flang/site $(PYTEST) $(KNOWN_ANSWERS) tests/legacy tests/fortran

test-mutations: install $(VENV)/group-test
	$(BIN)/python -m tests.mutations.run $(ARGS)

lint: $(VENV)/group-build $(VENV)/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=pyfacade $(BIN)/lint-imports --no-cache
	$(BIN)/python tools/interface.py
	$(BIN)/fortitude check fortran examples tests

# Any warning fails the build, and so does a link to a missing page, heading or file.
docs: install $(VENV)/group-docs
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/docs/cache . build/docs/html
	@echo "Open build/docs/html/index.html"

bench: install $(VENV)/group-bench
	$(BIN)/python -m benchmarks $(ARGS)

bench-quick: install $(VENV)/group-bench
	$(BIN)/python -m benchmarks --quick $(ARGS)

bench-release: install $(RELEASED)/built
	$(BIN)/python -m benchmarks.release $(RELEASED)/site $(ARGS)

bench-ordinary: install $(RELEASED)/built
	$(BIN)/python -m benchmarks.ordinary --release $(RELEASED)/site $(ARGS)

# This needs the release's commit, which a shallow clone lacks.
$(RELEASED)/built: | $(VENV)/group-build compiler
	rm -rf $(RELEASED)
	mkdir -p $(RELEASED)/source
	git archive --output $(RELEASED)/source.tar $(RELEASE)
	tar -xf $(RELEASED)/source.tar -C $(RELEASED)/source
	$(BUILD) --target $(RELEASED)/site $(RELEASED)/source
	@touch $@

# The sdist holds what git has committed, and the wheel is built from the sdist.
wheel: $(VENV)/group-build $(VENV)/group-wheel | compiler
	rm -rf dist/*linux* dist/*.tar.gz build/wheel
	$(BIN)/python -m build --no-isolation --outdir build/wheel
	$(BIN)/auditwheel repair --wheel-dir build/wheel/repaired build/wheel/*.whl
	sh tools/add-notices.sh build/wheel/repaired/*.whl libgfortran5
	cp build/wheel/*.tar.gz dist

test-wheel: wheel
	sh tools/check-wheel.sh

wheel-windows:
	$(FOR_WINDOWS) tools/windows/build-wheel.sh

test-windows: wheel-windows
	$(FOR_WINDOWS) tools/windows/check-wheel.sh $(KNOWN_ANSWERS) tests/test_desktop.py tests/shared \
		'tests/test_docs.py::test_a_page_runs_from_top_to_bottom[docs/tutorial.md]'

test-windows-all: wheel-windows
	$(FOR_WINDOWS) tools/windows/check-wheel.sh tests

install: $(VENV)/installed

$(VENV)/installed: $(SOURCES) $(VENV)/group-build | compiler
	$(BUILD) --force-reinstall -Cbuild-dir=$(MESON_DIR) .
	@touch $@

$(VENV)/group-%: pyproject.toml $(VENV)/created
	$(PIP) install --group $*
	@touch $@

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "soilpress needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) install 'pip>=25.1'
	@touch $@

compiler:
	@sh tools/ensure-command.sh "$${FC:-gfortran}" gfortran

clean:
	rm -rf .venv build dist
