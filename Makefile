# Everything is built into .venv and build/. `make demo` and `make test` need only Python 3.11 or
# later and a C++17 compiler; without make, they are `python tools/tasks.py demo` and `... test`.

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
TASK := $(PYTHON) tools/tasks.py
# $(call harness,NAME,CMAKE OPTIONS) builds build/NAME/core_tests.
harness = $(BIN)/cmake -S . -B build/$(1) -G Ninja --log-level=WARNING -DACUTANCE_TESTS=ON \
	-DACUTANCE_WERROR=ON -DACUTANCE_SHARED_LIBRARY=OFF -DACUTANCE_PLUGINS=OFF $(2) \
	&& $(BIN)/cmake --build build/$(1) -- --quiet
SANITIZE := -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DACUTANCE_SANITIZE=address,undefined
# The processor's name is that of a 64-bit kernel, which must not mislead a 32-bit build.
cross = -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=$(1)-gcc \
	-DCMAKE_CXX_COMPILER=$(1)-g++ -DCMAKE_EXE_LINKER_FLAGS=-static

.PHONY: demo test test-slow bench lint clean test-sanitizers test-aarch64 test-arm test-x86 \
	test-installs test-fuzz test-training weights test-python-aarch64 plugins test-plugins test-wine \
	windows-build docs harness test-install

demo:
	@$(TASK) demo -- "$$SOURCE"

test:
	@$(TASK) test

harness: .venv/built
	$(BIN)/cmake --build build/python -- --quiet

test-slow: .venv/built
	@$(TASK) marked slow

# They need no Python, unless it must supply CMake.
plugins: $(if $(shell command -v cmake),,.venv/built)
	cmake -S . -B build/plugins -G 'Unix Makefiles' --log-level=NOTICE -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
	cmake --build build/plugins --parallel 2 -- --silent --no-print-directory

test-plugins: .venv/built plugins
	@$(TASK) marked plugins

BENCH ?= stencils peers scaling live relay files sizes split batch quality cameras compression codes auto enlarging fusing temporal restore psf shake family published device plugins
bench: .venv/built .venv/extra-test .venv/extra-bench $(if $(filter relay,$(BENCH)),build/mediamtx) \
		$(filter plugins,$(BENCH))
	@for name in $(BENCH); do OPENBLAS_NUM_THREADS=1 $(BIN)/python -m bench.$$name || exit; done

# The reference is written from the source, and the site into build/site.
docs: .venv/built .venv/extra-docs
	$(BIN)/python -m tools.reference
	$(BIN)/zensical build --clean --strict

lint: .venv/built .venv/extra-test .venv/extra-lint .venv/extra-train plugins
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/clang-format --dry-run -Werror $(CPP)
	$(BIN)/python tools/tidy.py build/python build/plugins

test-sanitizers: .venv/built
	$(call harness,asan,$(SANITIZE))
	build/asan/core_tests
	build/asan/fuzz_api -seed=1 -runs=8000 -max_len=256 -len_control=0 -verbosity=0 \
		-artifact_prefix=build/asan/ 2>build/asan/fuzz.log || { cat build/asan/fuzz.log; false; }

test-aarch64: .venv/built
	$(call harness,aarch64,$(call cross,aarch64-linux-gnu))
	qemu-aarch64 -cpu cortex-a53 build/aarch64/core_tests --require neon --lack neondot
	qemu-aarch64 -cpu cortex-a76 build/aarch64/core_tests --require neondot --skip neon
	$(BIN)/python -m bench.neon

# One build for ARMv7 with and without NEON; and one that runs on a Pi Zero's ARMv6.
test-arm: .venv/built
	$(call harness,armhf,$(call cross,arm-linux-gnueabihf))
	qemu-arm -cpu cortex-a7 build/armhf/core_tests --require neon
	qemu-arm -cpu cortex-r5f build/armhf/core_tests --lack neon
	$(call harness,armel,$(call cross,arm-linux-gnueabi))
	qemu-arm -cpu arm1176 build/armel/core_tests --lack neon

# Without SSE4.1, and with AVX-512. `make test` has the tiers between, which take Bochs minutes.
test-x86: .venv/built
	$(BIN)/cmake --build build/python --target static_core_tests -- --quiet
	qemu-x86_64 -cpu Opteron_G1 build/python/static_core_tests --lack sse4
	grep -w avx512vbmi /proc/cpuinfo | grep -qw avx512_vnni || emulator=.ci/with-avx512; \
		$$emulator build/python/static_core_tests --require avx512vbmi --skip sse4 --skip avx2

# WINE_TESTS=tests runs the rest too.
WINE_TESTS ?= $(addprefix tests/filters/test_,accuracy.py arrays.py history.py running.py) \
	tests/files tests/fusion/test_fused_files.py tests/batch tests/web tests/systems
windows-build: .venv/built .venv/extra-release
	.ci/under-wine --set-up

test-wine: windows-build
	OPENBLAS_NUM_THREADS=1 .ci/under-wine -m pytest --quiet --numprocesses=2 --dist=worksteal \
		--basetemp=Z:$(CURDIR)/build/wine-tests -p no:cacheprovider $(WINE_TESTS) \
		-m 'not slow and not installs and not training and not plugins'

test-install: .venv/built .venv/extra-test
	$(BIN)/pytest --quiet tests/installs/test_package.py -k git_url

test-installs: .venv/built .venv/extra-test .venv/extra-release
	$(BIN)/pytest --quiet -m installs -k 'not git_url'

test-training: .venv/built .venv/extra-test .venv/extra-train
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

# A real RTSP and RTMP server, and the checker of GitHub's workflows. Debian has neither.
build/mediamtx build/actionlint:
	command -v $(@F) || micromamba create --quiet --yes --prefix $(CURDIR)/$@ --channel conda-forge $(@F)

# Debian has only one Python.
build/newer:
	micromamba create --quiet --yes --prefix $(CURDIR)/$@ --channel conda-forge python=3.14

clean:
	rm -rf .venv build

.venv/built: pyproject.toml $(CPP) CMakeLists.txt cpp/tests/CMakeLists.txt $(wildcard cmake/* cpp/models/*)
	@$(TASK) build

.venv/extra-%: pyproject.toml | .venv/built
	@$(TASK) extra $*
