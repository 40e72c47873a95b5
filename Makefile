# Everything is built into .venv and build/. `make demo` and `make test` need only Python 3.11 or
# later and a C++17 compiler.

PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Ninja and pip would try to join a job server that they are not given.
unexport MAKEFLAGS
export PIP_DISABLE_PIP_VERSION_CHECK := 1
# A file name may have a $ in it.
override SOURCE := $(or $(value SOURCE),demo)
export SOURCE

CPP := $(shell find cpp -name '*.h' -o -name '*.cpp' -o -name '*.c')
INSTALL := $(BIN)/pip install --quiet --no-build-isolation -Cbuild-dir=build/python \
	-Ccmake.define.ACUTANCE_TESTS=ON -Ccmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON
# $(call harness,NAME,CMAKE OPTIONS) builds build/NAME/core_tests.
harness = $(BIN)/cmake -S . -B build/$(1) -G Ninja --log-level=WARNING -DACUTANCE_TESTS=ON \
	-DACUTANCE_WERROR=ON -DACUTANCE_SHARED_LIBRARY=OFF $(2) && $(BIN)/cmake --build build/$(1) -- --quiet
# The live tests mostly wait, so more workers than cores pay; but not with threads that spin.
# Hundreds of them start Python, which should not compile the package each time.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses=3 --dist=worksteal --quiet
SANITIZE := -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DACUTANCE_SANITIZE=address,undefined
# The processor's name is that of a 64-bit kernel, which must not mislead a 32-bit build.
cross = -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=$(1)-gcc \
	-DCMAKE_CXX_COMPILER=$(1)-g++ -DCMAKE_EXE_LINKER_FLAGS=-static

.PHONY: demo test test-slow bench lint clean test-sanitizers test-aarch64 test-arm test-x86 \
	test-installs test-fuzz test-training weights test-python-aarch64

demo: .venv/built
	@$(BIN)/python tools/demo.py "$$SOURCE"

test: .venv/built
	build/python/core_tests
	$(PYTEST) -m 'not slow and not installs and not training'

test-slow: .venv/built
	$(PYTEST) -m slow

BENCH ?= stencils peers scaling live relay files sizes split batch quality cameras auto temporal restore psf shake family published device
bench: .venv/built .venv/extra-bench $(if $(filter relay,$(BENCH)),build/mediamtx)
	@for name in $(BENCH); do $(BIN)/python -m bench.$$name || exit; done

lint: .venv/built .venv/extra-lint .venv/extra-train
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/clang-format --dry-run -Werror $(CPP)
	$(BIN)/python tools/tidy.py build/python

test-sanitizers: .venv/built
	$(call harness,asan,$(SANITIZE))
	build/asan/core_tests --thin 6
	build/asan/fuzz_api -seed=1 -runs=8000 -max_len=256 -len_control=0 -verbosity=0 \
		-artifact_prefix=build/asan/ 2>build/asan/fuzz.log || { cat build/asan/fuzz.log; false; }

test-aarch64: .venv/built
	$(call harness,aarch64,$(call cross,aarch64-linux-gnu))
	qemu-aarch64 -cpu cortex-a53 build/aarch64/core_tests --require neon --thin 8
	$(BIN)/python -m bench.neon

# One build for ARMv7 with and without NEON; and one that runs on a Pi Zero's ARMv6.
test-arm: .venv/built
	$(call harness,armhf,$(call cross,arm-linux-gnueabihf))
	qemu-arm -cpu cortex-a7 build/armhf/core_tests --require neon --thin 12
	qemu-arm -cpu cortex-r5f build/armhf/core_tests --lack neon --thin 30
	$(call harness,armel,$(call cross,arm-linux-gnueabi))
	qemu-arm -cpu arm1176 build/armel/core_tests --lack neon --thin 60

# Without SSE4.1, and with AVX-512.
test-x86: .venv/built
	$(BIN)/cmake --build build/python --target static_core_tests -- --quiet
	qemu-x86_64 -cpu Opteron_G1 build/python/static_core_tests --lack sse4 --thin 30
	if grep -w avx512vbmi /proc/cpuinfo | grep -qw avx512_vnni; then build/python/static_core_tests --require avx512vbmi; \
	else .ci/with-avx512 build/python/static_core_tests --require avx512vbmi --thin 45; fi

test-installs: .venv/built .venv/extra-release
	$(BIN)/pytest --quiet -m installs

test-training: .venv/built .venv/extra-train
	$(BIN)/pytest --quiet -m training

# glibc would otherwise return each step's tensors to the system, and fault them in again.
PHOTOS ?= $(ACUTANCE_SHARED)/data/training
weights: .venv/built .venv/extra-train
	OPENBLAS_NUM_THREADS=1 MALLOC_MMAP_THRESHOLD_=1000000000 MALLOC_TRIM_THRESHOLD_=2000000000 \
		$(BIN)/python -m training "$(PHOTOS)"

FUZZ_SECONDS ?= 8
test-fuzz: .venv/built .venv/extra-fuzz
	@for name in filter_text kernel_spec y4m page_requests; do \
		$(BIN)/python tests/fuzz/run.py $$name $(FUZZ_SECONDS) || exit; done

test-python-aarch64: .venv/built
	$(call harness,aarch64,$(call cross,aarch64-linux-gnu))
	tools/python-on-aarch64

# A real RTSP and RTMP server. Debian has none.
build/mediamtx:
	command -v mediamtx || micromamba create --quiet --yes --prefix $(CURDIR)/$@ --channel conda-forge mediamtx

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

.venv/built: $(CPP) CMakeLists.txt cpp/tests/CMakeLists.txt $(wildcard cmake/*) | .venv/installed
	@[ -z "$$(find $^ -newer $@)" ] || $(INSTALL) --no-deps --editable .
	@touch $@

.venv/extra-%: pyproject.toml | .venv/installed
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("$<", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' \
		| $(BIN)/pip install --quiet --requirement /dev/stdin
	@touch $@
