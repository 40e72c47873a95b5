cmake_minimum_required(VERSION 3.18...3.31)
project(sharpen_pgm LANGUAGES C)

find_package(acutance 0.1 REQUIRED)

foreach(kind static shared)
  add_executable(sharpen_pgm_${kind} sharpen_pgm.c)
  target_link_libraries(sharpen_pgm_${kind} PRIVATE acutance::${kind})
endforeach()
