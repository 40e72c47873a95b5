# The C library, and what installs it.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(api_sources cpp/api/frames.cpp cpp/api/histories.cpp cpp/api/plans.cpp cpp/api/rows.cpp
  cpp/api/teams.cpp)
set(libraries acutance_static)
add_library(acutance_static STATIC ${api_sources} ${core_objects})
set_target_properties(acutance_static PROPERTIES EXPORT_NAME static)
if(NOT MSVC) # where the shared library's import library has that name
  set_target_properties(acutance_static PROPERTIES OUTPUT_NAME acutance)
endif()
add_library(acutance::static ALIAS acutance_static)

if(ACUTANCE_SHARED_LIBRARY AND NOT ACUTANCE_FREESTANDING)
  list(APPEND libraries acutance_shared)
  add_library(acutance_shared SHARED ${api_sources} ${core_objects})
  target_compile_definitions(acutance_shared PRIVATE ACUTANCE_EXPORTS)
  set_target_properties(acutance_shared PROPERTIES
    EXPORT_NAME shared OUTPUT_NAME acutance VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE C)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # The standard library's templates are visible whatever the preset.
    target_link_options(acutance_shared PRIVATE
      "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
  endif()
  add_library(acutance::shared ALIAS acutance_shared)
endif()

foreach(library ${libraries})
  target_link_libraries(${library} PRIVATE $<BUILD_INTERFACE:acutance_portable>)
  target_compile_definitions(${library} PRIVATE ACUTANCE_VERSION="${PROJECT_VERSION}")
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

if(SKBUILD)
  return()
endif()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/acutance)
install(TARGETS ${libraries} EXPORT acutance)
install(FILES cpp/include/acutance.h TYPE INCLUDE)
install(EXPORT acutance NAMESPACE acutance:: FILE acutanceConfig.cmake DESTINATION ${config_folder})
write_basic_package_version_file(acutanceConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/acutanceConfigVersion.cmake DESTINATION ${config_folder})

# Relative to the file itself, so that `cmake --install --prefix` works.
file(RELATIVE_PATH includes_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/acutance.pc.in acutance.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/acutance.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
