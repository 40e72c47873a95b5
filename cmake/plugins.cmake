# The plug-ins whose hosts' headers are installed. Each holds its own copy of the C library.

find_package(Threads REQUIRED)
add_library(plugin_common OBJECT EXCLUDE_FROM_ALL cpp/plugins/video_filter.cpp cpp/core/quota.cpp
  cpp/core/workers.cpp)
target_include_directories(plugin_common PUBLIC cpp)
target_compile_definitions(plugin_common INTERFACE ACUTANCE_VERSION="${PROJECT_VERSION}"
  ACUTANCE_VERSION_MAJOR=${PROJECT_VERSION_MAJOR} ACUTANCE_VERSION_MINOR=${PROJECT_VERSION_MINOR})
target_link_libraries(plugin_common PUBLIC acutance::static Threads::Threads)
add_custom_target(plugins)

function(add_plugin host file_name destination)
  add_library(${host}_plugin MODULE ${ARGN})
  target_link_libraries(${host}_plugin PRIVATE plugin_common)
  set_target_properties(${host}_plugin PROPERTIES
    PREFIX "" OUTPUT_NAME ${file_name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${host})
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    target_link_options(${host}_plugin PRIVATE
      "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/plugin_exports.map")
  endif()
  install(TARGETS ${host}_plugin LIBRARY DESTINATION ${destination})
  add_dependencies(plugins ${host}_plugin)
endfunction()

find_path(FREI0R_INCLUDE_DIR frei0r.h)
if(FREI0R_INCLUDE_DIR)
  # FFmpeg and MLT look in lib, also on systems whose libraries are elsewhere.
  add_plugin(frei0r acutance lib/frei0r-1 cpp/plugins/frei0r/plugin.cpp)
  target_include_directories(frei0r_plugin SYSTEM PRIVATE ${FREI0R_INCLUDE_DIR})
  set_target_properties(frei0r_plugin PROPERTIES WINDOWS_EXPORT_ALL_SYMBOLS ON)
else()
  message(NOTICE "Skipping the frei0r plug-in: frei0r.h was not found. "
                 "On Debian it is in frei0r-plugins-dev.")
endif()

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(GSTREAMER QUIET IMPORTED_TARGET gstreamer-video-1.0>=1.18)
endif()
if(GSTREAMER_FOUND)
  add_plugin(gstreamer libgstacutance ${CMAKE_INSTALL_LIBDIR}/gstreamer-1.0
    cpp/plugins/gstreamer/caps.cpp cpp/plugins/gstreamer/element.cpp cpp/plugins/gstreamer/frames.cpp)
  target_link_libraries(gstreamer_plugin PRIVATE PkgConfig::GSTREAMER)
else()
  message(NOTICE "Skipping the GStreamer element: pkg-config found no gstreamer-video-1.0 of 1.18 "
                 "or later. On Debian it is in libgstreamer-plugins-base1.0-dev.")
endif()
