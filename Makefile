# Every target does its own set-up: system packages, a virtual environment in .venv, the build.
PYTHON ?= python3
PYTHONS ?= python3.11 python3.12 python3.13
WINDOWS_PYTHON ?= 3.11
FLANG ?= flang-new-19
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
PIP := "$(BIN)/python" -m pip install --quiet
export PATH := $(BIN):$(PATH)

.PHONY: docs single-file demo test lint benchmark paper references flang dist windows arm versions fuzz install system clean

demo: install
	"$(BIN)/pyjb" demo

test: install $(VENV)/has-test
	"$(BIN)/pytest" --numprocesses 2 --dist loadgroup

lint: $(VENV)/has-lint $(VENV)/has-pyjb
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/fortitude" check

docs: install $(VENV)/has-docs
	"$(BIN)/sphinx-build" --quiet --fresh-env --fail-on-warning docs build/docs

benchmark: install $(VENV)/has-benchmark
	"$(BIN)/python" -m benchmarks $(ARGS)

paper: install $(VENV)/has-benchmark
	"$(BIN)/python" -m benchmarks.paper

references: $(VENV)/has-test
	"$(BIN)/python" reference_outputs/generate.py

# The library, jbff and the reference cases, with a second compiler.
flang: install $(VENV)/has-test
	@command -v $(FLANG) >/dev/null || { echo "Install Debian's flang-19, or name one: make flang FLANG=..."; exit 1; }
	FC=$(FLANG) "$(BIN)/pytest" tests/test_library.py tests/test_jbff.py -k "not checked_build"

single-file:
	$(PYTHON) fortran/generate.py single dist/jacobi_bessel.f90

dist: $(VENV)/has-dist single-file
	bash .ci/dist

windows: install $(VENV)/has-dist
	bash .ci/windows $(WINDOWS_PYTHON) $(ARGS)

arm: install $(VENV)/has-test
	bash .ci/arm

versions: | system
	bash .ci/versions $(PYTHONS)

fuzz: install $(VENV)/has-test
	"$(BIN)/python" tests/fuzz.py $(ARGS)

install: $(VENV)/has-pyjb

# Editable, so that the checkout's pyjb/ finds the kernel, which is rebuilt when its source changes.
$(VENV)/has-pyjb: $(VENV)/has-build
	@echo "Building the Fortran kernel"
	$(PIP) --no-build-isolation --config-settings=setup-args=-Dkernel=enabled --editable .
	@"$(BIN)/python" -m compileall -q pyjb # An editable install keeps no bytecode by itself.
	@touch $@

.PRECIOUS: $(VENV)/has-%
$(VENV)/has-%: pyproject.toml $(VENV)/ready
	$(PIP) --group $*
	@touch $@

$(VENV)/ready: | system
	$(PYTHON) -m venv $(VENV)
	$(PIP) "pip>=25.1"
	@touch $@

system:
	@PYTHON="$(PYTHON)" sh .ci/system-packages

clean:
	rm -rf build dist $(VENV) pyjb_demo.csv pyjb_demo.png
