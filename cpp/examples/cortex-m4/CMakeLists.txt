# cmake -S . -B build --toolchain toolchain.cmake && cmake --build build
cmake_minimum_required(VERSION 3.18...3.31)
project(camera LANGUAGES C CXX)

set(CMAKE_BUILD_TYPE MinSizeRel)
set(ACUTANCE_FREESTANDING ON CACHE BOOL "")
set(ACUTANCE_WITHOUT "laplacian;gaussian;matched" CACHE STRING "")
add_subdirectory(../../.. acutance)

add_executable(camera board.c camera.c)
target_compile_options(camera PRIVATE -std=c99 -ffreestanding -Wall -Wextra)
target_link_options(camera PRIVATE -nostdlib -T${PROJECT_SOURCE_DIR}/memory.ld LINKER:--gc-sections)
target_link_libraries(camera PRIVATE acutance::static gcc)
