cmake_minimum_required(VERSION 3.18...3.31)
project(acutance LANGUAGES CXX)

option(ACUTANCE_TESTS "Build the C++ test harness" OFF)
option(ACUTANCE_WERROR "Treat warnings as errors" OFF)
set(ACUTANCE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(MSVC)
  add_compile_options(/W4 /fp:precise)
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                      $<$<BOOL:${ACUTANCE_WERROR}>:-Werror>)
  # A fused multiply-add rounds differently, and only some tiers have one.
  add_compile_options(-ffp-contract=off -fno-fast-math -fno-trapping-math)
endif()
if(ACUTANCE_SANITIZE)
  add_compile_options(-fsanitize=${ACUTANCE_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${ACUTANCE_SANITIZE})
endif()

find_package(Threads REQUIRED)

add_library(acutance_core STATIC
  cpp/core/arena.cpp
  cpp/core/band.cpp
  cpp/core/direct_rows.cpp
  cpp/core/frame_filter.cpp
  cpp/core/layout.cpp
  cpp/core/matched_form.cpp
  cpp/core/plan.cpp
  cpp/core/row_engine.cpp
  cpp/core/row_window.cpp
  cpp/core/stencil.cpp
  cpp/core/tier.cpp
  cpp/core/workers.cpp)
target_include_directories(acutance_core PUBLIC cpp)
target_link_libraries(acutance_core PUBLIC Threads::Threads)

# Compiles the kernels once more, for one instruction set.
function(add_tier name gnu_flags msvc_flags)
  string(TOUPPER ${name} upper)
  add_library(acutance_${name} OBJECT cpp/kernels/entry.cpp)
  target_include_directories(acutance_${name} PRIVATE cpp)
  target_compile_definitions(acutance_${name} PRIVATE ACUTANCE_FOR_${upper})
  if(MSVC)
    target_compile_options(acutance_${name} PRIVATE ${msvc_flags})
  elseif(ACUTANCE_SANITIZE)
    target_compile_options(acutance_${name} PRIVATE ${gnu_flags} -O1)
  else()
    # The loads and stores count on the vectoriser, in every build type.
    target_compile_options(acutance_${name} PRIVATE ${gnu_flags} -O3)
  endif()
  target_sources(acutance_core PRIVATE $<TARGET_OBJECTS:acutance_${name}>)
endfunction()

# Ask the compiler, not the kernel: a 32-bit system may run on a 64-bit kernel.
include(CheckCXXSourceCompiles)
function(check_target result condition)
  check_cxx_source_compiles("#if !(${condition})\n#error\n#endif\nint main() {}" ${result})
endfunction()
check_target(ACUTANCE_TARGET_X86_64 "defined(__x86_64__) || defined(_M_X64)")
check_target(ACUTANCE_TARGET_AARCH64 "defined(__AARCH64EL__) || defined(_M_ARM64)")

add_tier(scalar "" "")
if(ACUTANCE_TARGET_X86_64)
  add_tier(sse4 "-msse4.1" "")
  add_tier(avx2 "-mavx2" "/arch:AVX2")
  set(avx512_flags -mavx512f -mavx512dq -mavx512bw -mavx512vl)
  add_tier(avx512 "${avx512_flags}" "/arch:AVX512")
  add_tier(avx512vbmi "${avx512_flags};-mavx512vbmi" "/arch:AVX512")
  target_compile_definitions(acutance_core PRIVATE ACUTANCE_X86_TIERS)
elseif(ACUTANCE_TARGET_AARCH64)
  add_tier(neon "" "")
  target_compile_definitions(acutance_core PRIVATE ACUTANCE_NEON_TIER)
endif()

if(SKBUILD OR ACUTANCE_PYTHON)
  set(PYBIND11_FINDPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS
    cpp/python/array_filter.cpp cpp/python/late_threads.cpp cpp/python/module.cpp)
  target_link_libraries(_core PRIVATE acutance_core)
  install(TARGETS _core DESTINATION acutance)
endif()

if(ACUTANCE_TESTS)
  add_subdirectory(cpp/tests)
endif()
