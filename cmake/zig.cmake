# A toolchain for Windows or macOS on Linux, with the Clang and the headers in PyPI's `ziglang`:
#   cmake --toolchain cmake/zig.cmake -DZIG_TARGET=aarch64-macos.11.0
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG_TARGET)
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR ${ZIG_TARGET})
if(ZIG_TARGET MATCHES "windows")
  set(CMAKE_SYSTEM_NAME Windows)
else()
  set(CMAKE_SYSTEM_NAME Darwin)
  find_program(CMAKE_INSTALL_NAME_TOOL llvm-install-name-tool llvm-install-name-tool-14 REQUIRED)
endif()

find_program(ZIG python-zig REQUIRED)
set(CMAKE_C_COMPILER ${ZIG} cc -target ${ZIG_TARGET})
set(CMAKE_CXX_COMPILER ${ZIG} c++ -target ${ZIG_TARGET})
find_program(CMAKE_AR llvm-ar REQUIRED)
find_program(CMAKE_RANLIB llvm-ranlib REQUIRED)
# Zig has a cache of its own.
set(CMAKE_C_COMPILER_LAUNCHER "")
set(CMAKE_CXX_COMPILER_LAUNCHER "")
# CMake's trials must not link: for each set of flags, Zig would first compile the C++ runtime.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_C_COMPILER_ID_FLAGS_ALWAYS -c)
set(CMAKE_CXX_COMPILER_ID_FLAGS_ALWAYS -c)
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
# Or else it adds debugging information, which doubles the time.
set(CMAKE_CXX_FLAGS_INIT -g0)
