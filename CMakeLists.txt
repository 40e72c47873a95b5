cmake_minimum_required(VERSION 3.18...3.31)
file(STRINGS pyproject.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+(\\.[0-9]+)+" version "${version}")
project(acutance VERSION ${version} LANGUAGES C CXX)

option(ACUTANCE_SHARED_LIBRARY "Build the shared C library beside the static one" ON)
option(ACUTANCE_FREESTANDING "Only 8-bit fixed point, for a microcontroller" OFF)
set(ACUTANCE_WITHOUT "" CACHE STRING "Filters to leave out, such as laplacian;gaussian;matched")
option(ACUTANCE_TESTS "Build the C++ test harness" OFF)
option(ACUTANCE_WERROR "Treat warnings as errors" $ENV{ACUTANCE_WERROR})
include(CMakeDependentOption)
cmake_dependent_option(ACUTANCE_PLUGINS "Build the frei0r and GStreamer plug-ins" ON
  "NOT SKBUILD;NOT CMAKE_CROSSCOMPILING;NOT ACUTANCE_FREESTANDING;CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR" OFF)
set(ACUTANCE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(NOT ACUTANCE_FREESTANDING)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()

# What the core and the C API are compiled with. They need no C++ runtime.
add_library(acutance_portable INTERFACE)
target_include_directories(acutance_portable INTERFACE cpp)

# A filter is built by having its kernel in cpp/kernels/filters.
file(GLOB filter_sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS cpp/kernels/filters/*.cpp)
if(ACUTANCE_FREESTANDING)
  list(APPEND ACUTANCE_WITHOUT auto bicubic) # they take floating point
  list(REMOVE_DUPLICATES ACUTANCE_WITHOUT)
endif()
foreach(filter ${ACUTANCE_WITHOUT})
  if(NOT "cpp/kernels/filters/${filter}.cpp" IN_LIST filter_sources)
    message(FATAL_ERROR "ACUTANCE_WITHOUT takes the names of the core's filters, not ${filter}")
  endif()
  list(REMOVE_ITEM filter_sources cpp/kernels/filters/${filter}.cpp)
endforeach()
list(JOIN ACUTANCE_WITHOUT "," without)
target_compile_definitions(acutance_portable INTERFACE ACUTANCE_WITHOUT="${without}")

if(ACUTANCE_FREESTANDING)
  target_compile_definitions(acutance_portable INTERFACE ACUTANCE_FREESTANDING)
  target_compile_options(acutance_portable INTERFACE -ffunction-sections -fdata-sections)
endif()

# A fused multiply-add rounds differently, and only some tiers have one.
set(exact_arithmetic -ffp-contract=off -fno-fast-math -fno-trapping-math)
if(MSVC)
  add_compile_options(/W4 /permissive- /bigobj /utf-8)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang") # clang-cl, which takes GCC's flags behind a prefix
    list(TRANSFORM exact_arithmetic PREPEND /clang:)
    add_compile_options(${exact_arithmetic})
  else()
    add_compile_options(/fp:precise)
  endif()
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-psabi> $<$<BOOL:${ACUTANCE_WERROR}>:-Werror>)
  add_compile_options(${exact_arithmetic})
  target_compile_options(acutance_portable INTERFACE -fno-exceptions -fno-rtti)
endif()
# A small board trades time for memory, so that no job takes over 400 MB.
if(NOT DEFINED ACUTANCE_BUILD_MEGABYTES)
  cmake_host_system_information(RESULT ACUTANCE_BUILD_MEGABYTES QUERY TOTAL_PHYSICAL_MEMORY)
endif()
set(has_room ON)
if(ACUTANCE_BUILD_MEGABYTES LESS 2500)
  set(has_room OFF)
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-expand=10>)
endif()
if(ACUTANCE_SANITIZE)
  add_compile_options(-fsanitize=${ACUTANCE_SANITIZE} -fno-sanitize-recover=all -g1 -UNDEBUG)
  add_link_options(-fsanitize=${ACUTANCE_SANITIZE})
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    # ASan aligns its frames to 32 bytes, and Clang 14 then passes AVX-512 vectors as if to 64.
    add_compile_options("SHELL:-mllvm -asan-realign-stack=64")
  endif()
endif()

add_library(acutance_engine OBJECT
  cpp/core/arena.cpp
  cpp/core/band.cpp
  cpp/core/builder.cpp
  cpp/core/direct_rows.cpp
  cpp/core/filters.cpp
  cpp/core/format.cpp
  cpp/core/gaussian.cpp
  cpp/core/history.cpp
  cpp/core/layout.cpp
  cpp/core/light.cpp
  cpp/core/matched_form.cpp
  cpp/core/plan.cpp
  cpp/core/row_engine.cpp
  cpp/core/row_stream.cpp
  cpp/core/row_window.cpp
  cpp/core/team.cpp
  cpp/core/tier.cpp)
if(NOT ACUTANCE_FREESTANDING)
  target_sources(acutance_engine PRIVATE cpp/core/decimal.cpp cpp/core/filter_text.cpp)
endif()
if(NOT "auto" IN_LIST ACUTANCE_WITHOUT)
  include(cmake/models.cmake)
endif()
target_link_libraries(acutance_engine PRIVATE acutance_portable)
# Small files mostly cost the time for their headers, so they are compiled together.
set_target_properties(acutance_engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(acutance_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
set(core_objects $<TARGET_OBJECTS:acutance_engine>)
include(cmake/tiers.cmake)

if(NOT SKBUILD OR ACUTANCE_TESTS)
  include(cmake/library.cmake)
endif()

if(ACUTANCE_PLUGINS)
  include(cmake/plugins.cmake)
endif()

if(SKBUILD OR ACUTANCE_TESTS)
  # The core with a heap and threads.
  find_package(Threads REQUIRED)
  add_library(acutance_core STATIC cpp/core/frame_filter.cpp cpp/core/quota.cpp
    cpp/core/workers.cpp ${core_objects})
  set_target_properties(acutance_core PROPERTIES UNITY_BUILD ON)
  target_include_directories(acutance_core PUBLIC cpp)
  target_link_libraries(acutance_core PUBLIC Threads::Threads)
endif()

if(SKBUILD)
  set(PYBIND11_FINDPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS
    cpp/python/array_filter.cpp cpp/python/late_threads.cpp cpp/python/module.cpp
    cpp/python/planes.cpp ${plane_objects})
  # Which tiers there are.
  target_compile_definitions(_core PRIVATE ${tier_definitions})
  target_link_libraries(_core PRIVATE acutance_core)
  # Most of its time goes into pybind11's own code, which is only glue.
  target_compile_options(_core PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-O1>)
  set_target_properties(_core PROPERTIES UNITY_BUILD ${has_room})
  install(TARGETS _core DESTINATION acutance)
endif()

if(ACUTANCE_TESTS)
  add_subdirectory(cpp/tests)
endif()
