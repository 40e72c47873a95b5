add_library(test_objects OBJECT
  api_test.cpp
  cases.cpp
  guarded_pages.cpp
  history_test.cpp
  main.cpp
  picture.cpp
  plan_test.cpp
  row_stream_test.cpp
  stages_test.cpp
  temporal_test.cpp
  text_test.cpp
  threads_test.cpp
  tiers_test.cpp)
if(NOT ACUTANCE_SANITIZE AND NOT WIN32) # which has no aligned_alloc
  target_sources(test_objects PRIVATE allocation_test.cpp)
endif()
target_link_libraries(test_objects PUBLIC acutance::static acutance_core)
add_executable(core_tests)
target_link_libraries(core_tests PRIVATE test_objects)
# For emulators, which have no libraries of their own.
add_executable(static_core_tests EXCLUDE_FROM_ALL)
target_link_libraries(static_core_tests PRIVATE test_objects -static)

add_executable(run_frame run_frame.c)
target_link_libraries(run_frame PRIVATE acutance::static)

# Every build compiles it, so that it is linted; clang with sanitizers also links it.
add_library(fuzz_target OBJECT fuzz_api.cpp)
target_link_libraries(fuzz_target PUBLIC acutance::static)
set(programs core_tests static_core_tests run_frame)
if(ACUTANCE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  foreach(guided fuzz_target acutance_static acutance_engine)
    target_compile_options(${guided} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  add_executable(fuzz_api)
  target_link_libraries(fuzz_api PRIVATE fuzz_target)
  target_link_options(fuzz_api PRIVATE -fsanitize=fuzzer)
  list(APPEND programs fuzz_api)
endif()
# As an expression, so that Visual Studio adds no folder for the configuration.
set_target_properties(${programs} PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
