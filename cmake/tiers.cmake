# Compiles the kernels once for each instruction set that the target may have.

function(compile_for_tier target sources tier gnu_flags msvc_flags)
  string(TOUPPER ${tier} upper)
  add_library(${target} OBJECT ${sources})
  target_link_libraries(${target} PRIVATE acutance_portable)
  target_compile_definitions(${target} PRIVATE ACUTANCE_FOR_${upper})
  if(MSVC AND NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_compile_options(${target} PRIVATE ${msvc_flags})
  elseif(ACUTANCE_SANITIZE)
    target_compile_options(${target} PRIVATE ${gnu_flags} -O1)
  elseif(NOT ACUTANCE_FREESTANDING)
    # The loads and stores count on the vectoriser, in every build type.
    list(PREPEND gnu_flags -O3)
    if(MSVC)
      list(TRANSFORM gnu_flags PREPEND /clang: REGEX "^-")
    endif()
    target_compile_options(${target} PRIVATE ${gnu_flags})
    if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
      # Its `flatten` goes only one call deep, which would leave Auto five times as slow.
      target_compile_options(${target} PRIVATE "SHELL:-mllvm -inline-threshold=20000")
    elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      # Or else the last few samples of each plain loop would take a third of the code and the time.
      target_compile_options(${target} PRIVATE
        --param=vect-epilogues-nomask=0 --param=max-completely-peel-times=6)
      if(ACUTANCE_TARGET_X86_64) # where these passes take a tenth of the time, and gain nothing
        target_compile_options(${target} PRIVATE
          -fno-gcse -fno-rerun-cse-after-loop -fno-thread-jumps)
      endif()
    endif()
  endif()
endfunction()

# Reading the intrinsics' headers takes as long as compiling a short kernel, so files go in groups.
set_source_files_properties(${filter_sources} cpp/kernels/pixels.cpp PROPERTIES UNITY_GROUP stencils)
set_source_files_properties(cpp/kernels/filters/auto.cpp cpp/kernels/filters/matched.cpp
  cpp/kernels/network/engine.cpp PROPERTIES UNITY_GROUP auto)

function(add_tier name gnu_flags msvc_flags)
  set(sources ${filter_sources} cpp/kernels/pixels.cpp)
  # The other files would come out as for the tier below.
  if(name STREQUAL "avx512vbmi")
    list(FILTER sources INCLUDE REGEX "rational|pixels")
  elseif(name STREQUAL "neondot")
    set(sources "")
  endif()
  if(NOT "auto" IN_LIST ACUTANCE_WITHOUT)
    list(APPEND sources cpp/kernels/network/engine.cpp)
  endif()
  compile_for_tier(acutance_${name} "${sources}" ${name} "${gnu_flags}" "${msvc_flags}")
  set_target_properties(acutance_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set(core_objects ${core_objects} $<TARGET_OBJECTS:acutance_${name}> PARENT_SCOPE)
  if(SKBUILD AND name MATCHES "^(scalar|avx2|neon)$")
    # Or else a square root could not be vectorised.
    list(APPEND gnu_flags -fno-math-errno)
    compile_for_tier(planes_${name} cpp/planes/entry.cpp ${name} "${gnu_flags}" "${msvc_flags}")
    set(plane_objects ${plane_objects} $<TARGET_OBJECTS:planes_${name}> PARENT_SCOPE)
  endif()
endfunction()

# Ask the compiler, not the kernel: a 32-bit system may run on a 64-bit kernel.
include(CheckCXXSourceCompiles)
function(check_target result condition)
  check_cxx_source_compiles("#if !(${condition})\n#error\n#endif\nint main() {}" ${result})
endfunction()

if(ACUTANCE_FREESTANDING)
  add_tier(scalar "" "")
  return()
endif()

check_target(ACUTANCE_TARGET_X86_64 "defined(__x86_64__) || defined(_M_X64)")
check_target(ACUTANCE_TARGET_HAS_NEON "(defined(__ARM_NEON) && !defined(__ARM_BIG_ENDIAN)) || defined(_M_ARM64)")
check_target(ACUTANCE_TARGET_ARM_LINUX "defined(__ARMEL__) && defined(__linux__)")
check_target(ACUTANCE_TARGET_SOFT_FLOAT "defined(__SOFTFP__)")

# Where NEON is a given, the scalar tier is only the yardstick, and stays truly scalar.
if(ACUTANCE_TARGET_HAS_NEON)
  set(scalar_flags -fno-tree-vectorize)
endif()
add_tier(scalar "${scalar_flags}" "")
if(ACUTANCE_TARGET_X86_64)
  add_tier(sse4 "-msse4.1" "")
  add_tier(avx2 "-mavx2" "/arch:AVX2")
  set(avx512_flags -mavx512f -mavx512dq -mavx512bw -mavx512vl)
  add_tier(avx512 "${avx512_flags}" "/arch:AVX512")
  add_tier(avx512vbmi "${avx512_flags};-mavx512vbmi;-mavx512vnni" "/arch:AVX512")
  set(tier_definitions ACUTANCE_X86_TIERS)
elseif(ACUTANCE_TARGET_HAS_NEON)
  # GCC would bring loads forward until the registers run out. It still schedules afterwards,
  # and more freely once the registers are renamed, which an in-order core needs.
  set(neon_flags $<$<CXX_COMPILER_ID:GNU>:-fno-schedule-insns> $<$<CXX_COMPILER_ID:GNU>:-frename-registers>)
  add_tier(neon "${neon_flags}" "")
  set(tier_definitions ACUTANCE_NEON_TIER)
  # Where the CPU is sure to have dot products, or Linux can be asked.
  check_target(ACUTANCE_TARGET_HAS_DOT "defined(__aarch64__) && defined(__ARM_FEATURE_DOTPROD)")
  check_target(ACUTANCE_TARGET_ASKS_FOR_DOT "defined(__aarch64__) && defined(__linux__)")
  if((ACUTANCE_TARGET_HAS_DOT OR ACUTANCE_TARGET_ASKS_FOR_DOT) AND NOT "auto" IN_LIST ACUTANCE_WITHOUT)
    if(NOT ACUTANCE_TARGET_HAS_DOT)
      list(APPEND neon_flags -march=armv8.2-a+dotprod)
    endif()
    add_tier(neondot "${neon_flags}" "")
    list(APPEND tier_definitions ACUTANCE_NEON_DOT_TIER)
  endif()
elseif(ACUTANCE_TARGET_ARM_LINUX)
  # Whether the CPU has it is asked at run time, so one build serves a Pi Zero and a Pi 4.
  set(neon_flags -march=armv7-a -mfpu=neon $<$<BOOL:${ACUTANCE_TARGET_SOFT_FLOAT}>:-mfloat-abi=softfp>)
  add_tier(neon "${neon_flags}" "")
  set(tier_definitions ACUTANCE_NEON_TIER)
endif()
target_compile_definitions(acutance_portable INTERFACE ${tier_definitions})
