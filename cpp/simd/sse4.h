// SSE4.1: what depends on the register width. x86.h has the rest.
#pragma once

#include <smmintrin.h>

#include <cstddef>
#include <cstdint>

#define ACUTANCE_MM(name) _mm_##name
#define ACUTANCE_MM_SI(name) _mm_##name##_si128

namespace acutance::sse4 {

using Register = __m128i;
using FloatRegister = __m128;
using DoubleRegister = __m128d;

inline Register load_pieces(const std::uint8_t* from, std::size_t /*spacing*/) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
}
inline void store_pieces(std::uint8_t* to, std::size_t /*spacing*/, Register a) {
  _mm_storeu_si128(reinterpret_cast<__m128i*>(to), a);
}
inline Register repeat_piece(const std::uint8_t* from) { return load_pieces(from, 0); }
inline void interleave_pieces(Register& /*a*/, Register& /*b*/) {}
inline void separate_pieces(Register& /*a*/, Register& /*b*/) {}

inline Register keep_where_above(Register a, Register size, Register bound) {
  return _mm_and_si128(a, _mm_cmpgt_epi16(size, bound));
}
inline FloatRegister keep_where_above(FloatRegister a, FloatRegister size, FloatRegister bound) {
  return _mm_and_ps(a, _mm_cmpnle_ps(size, bound));
}
inline DoubleRegister keep_where_above(DoubleRegister a, DoubleRegister size,
                                       DoubleRegister bound) {
  return _mm_and_pd(a, _mm_cmpnle_pd(size, bound));
}

}  // namespace acutance::sse4

#include "simd/x86.h"
#include "simd/x86_folded_table.h"
#include "simd/x86_shuffle_table.h"
