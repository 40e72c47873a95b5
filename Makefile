# Everything is built into .venv and build/. `make demo` and `make test` need only Python 3.11 or
# later and a C++17 compiler.

PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
export PIP_DISABLE_PIP_VERSION_CHECK := 1
# A file name may have a $ in it.
override SOURCE := $(or $(value SOURCE),demo)
export SOURCE

CPP := $(shell find cpp -name '*.h' -o -name '*.cpp')
INSTALL := $(BIN)/pip install --quiet --no-build-isolation -Cbuild-dir=build/python \
	-Ccmake.define.ACUTANCE_TESTS=ON -Ccmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON
# $(call harness,NAME,CMAKE OPTIONS) builds build/NAME/core_tests.
harness = $(BIN)/cmake -S . -B build/$(1) -G Ninja --log-level=WARNING -DACUTANCE_TESTS=ON \
	-DACUTANCE_WERROR=ON $(2) && $(BIN)/cmake --build build/$(1) -- --quiet
# The live tests mostly wait, so more workers than cores pay.
PYTEST := $(BIN)/pytest --numprocesses=3 --dist=worksteal --quiet
SANITIZE := -DCMAKE_CXX_COMPILER=clang++ -DACUTANCE_SANITIZE=address,undefined
STATIC := -DCMAKE_EXE_LINKER_FLAGS=-static

.PHONY: demo test test-slow bench lint test-sanitizers test-neon test-avx512 clean

demo: .venv/built
	@$(BIN)/python tools/demo.py "$$SOURCE"

test: .venv/built
	build/python/core_tests
	$(PYTEST) -m 'not slow'

test-slow: .venv/built
	$(PYTEST) -m slow

BENCH ?= stencils peers scaling live files quality auto restore psf family published
bench: .venv/built .venv/extra-bench
	@for name in $(BENCH); do $(BIN)/python -m bench.$$name || exit; done

lint: .venv/built .venv/extra-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run -Werror $(CPP)
	$(BIN)/python tools/tidy.py build/python

test-sanitizers: .venv/built
	$(call harness,asan,$(SANITIZE))
	build/asan/core_tests

test-neon: .venv/built
	$(call harness,neon,-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ $(STATIC))
	qemu-aarch64 build/neon/core_tests --require neon --thin 2

test-avx512: .venv/built
	$(call harness,static,$(STATIC))
	if grep -qw avx512vbmi /proc/cpuinfo; then build/static/core_tests --require avx512vbmi; \
	else .ci/with-avx512 build/static/core_tests --require avx512vbmi --thin 16; fi

clean:
	rm -rf .venv build

.venv/installed: pyproject.toml
	@echo "Setting up .venv and compiling the core; the first time takes a minute or two."
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet 'pip>=23.1' cmake ninja pybind11 scikit-build-core
	@$(INSTALL) --editable '.[test]'
	@$(BIN)/python -c 'import cv2' 2>/dev/null || { \
		echo "There is no libGL here, so OpenCV is installed without its window."; \
		$(BIN)/pip uninstall --quiet --yes opencv-python opencv-python-headless 2>/dev/null; \
		$(BIN)/pip install --quiet opencv-python-headless 2>/dev/null; }
	@touch $@ .venv/built

.venv/built: $(CPP) CMakeLists.txt cpp/tests/CMakeLists.txt | .venv/installed
	@[ -z "$$(find $^ -newer $@)" ] || $(INSTALL) --no-deps --editable .
	@touch $@

.venv/extra-%: pyproject.toml | .venv/installed
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("$<", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' \
		| $(BIN)/pip install --quiet --requirement /dev/stdin
	@touch $@
