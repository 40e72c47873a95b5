add_executable(core_tests
  cases.cpp
  main.cpp
  picture.cpp
  plan_test.cpp
  row_engine_test.cpp
  threads_test.cpp
  tiers_test.cpp)
if(NOT ACUTANCE_SANITIZE)
  target_sources(core_tests PRIVATE allocation_test.cpp)
endif()
target_link_libraries(core_tests PRIVATE acutance_core)
set_target_properties(core_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
