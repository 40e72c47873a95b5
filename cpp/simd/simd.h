// The vector layer of the tier that this translation unit is compiled for.
//
// scalar.h defines what each operation means; every other header gives the same bits. Everything
// compiled for a tier lives in that tier's namespace, so the linker can never pick a wide copy of
// an inline function for a narrow CPU.
#pragma once

// A kernel is a row function: all that it calls is inlined, so that vectors stay in registers.
// Planning runs once, and is compiled for size.
#if defined(__GNUC__) || defined(__clang__)  // clang-cl does not define the first
#define ACUTANCE_GNU_EXTENSIONS
#define ACUTANCE_KERNEL [[gnu::flatten]]
#define ACUTANCE_PLANNING [[gnu::cold]]
#define ACUTANCE_NOT_INLINED [[gnu::noinline]]
#else
#define ACUTANCE_KERNEL [[msvc::flatten]]
#define ACUTANCE_PLANNING
#define ACUTANCE_NOT_INLINED [[msvc::noinline]]
#endif

#if defined(ACUTANCE_FOR_SSE4)
#define ACUTANCE_TIER sse4
#include "simd/sse4.h"
#elif defined(ACUTANCE_FOR_AVX2)
#define ACUTANCE_TIER avx2
#include "simd/avx2.h"
#elif defined(ACUTANCE_FOR_AVX512)
#define ACUTANCE_TIER avx512
#include "simd/avx512.h"
#elif defined(ACUTANCE_FOR_AVX512VBMI)
#define ACUTANCE_TIER avx512vbmi
#include "simd/avx512.h"
#elif defined(ACUTANCE_FOR_NEON)
#define ACUTANCE_TIER neon
#include "simd/neon.h"
#elif defined(ACUTANCE_FOR_NEONDOT)
#define ACUTANCE_FOR_NEON
#define ACUTANCE_TIER neondot
#include "simd/neon.h"
#else
#define ACUTANCE_TIER scalar
#include "simd/scalar.h"
#endif

#if defined(ACUTANCE_FOR_NEON)
#include "simd/neon_quads.h"
#elif defined(ACUTANCE_MM)
#include "simd/x86_quads.h"
#else
#include "simd/scalar_quads.h"
#endif

#include "simd/for_each.h"
#include "simd/walk.h"
