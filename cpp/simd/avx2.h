// AVX2: what depends on the register width. x86.h has the rest.
#pragma once

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

#define ACUTANCE_MM(name) _mm256_##name
#define ACUTANCE_MM_SI(name) _mm256_##name##_si256

namespace acutance::avx2 {

using Register = __m256i;
using FloatRegister = __m256;
using DoubleRegister = __m256d;

inline __m128i load_piece(const std::uint8_t* from) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
}
inline Register load_pieces(const std::uint8_t* from, std::size_t spacing) {
  return _mm256_inserti128_si256(_mm256_castsi128_si256(load_piece(from)),
                                 load_piece(from + spacing), 1);
}
inline void store_pieces(std::uint8_t* to, std::size_t spacing, Register a) {
  _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm256_castsi256_si128(a));
  _mm_storeu_si128(reinterpret_cast<__m128i*>(to + spacing), _mm256_extracti128_si256(a, 1));
}
inline Register repeat_piece(const std::uint8_t* from) {
  return _mm256_broadcastsi128_si256(load_piece(from));
}
inline void interleave_pieces(Register& a, Register& b) {
  const Register first = _mm256_permute2x128_si256(a, b, 0x20);
  b = _mm256_permute2x128_si256(a, b, 0x31);
  a = first;
}
inline void separate_pieces(Register& a, Register& b) { interleave_pieces(a, b); }

inline Register keep_where_above(Register a, Register size, Register bound) {
  return _mm256_and_si256(a, _mm256_cmpgt_epi16(size, bound));
}
inline FloatRegister keep_where_above(FloatRegister a, FloatRegister size, FloatRegister bound) {
  return _mm256_and_ps(a, _mm256_cmp_ps(size, bound, _CMP_NLE_UQ));
}
inline DoubleRegister keep_where_above(DoubleRegister a, DoubleRegister size,
                                       DoubleRegister bound) {
  return _mm256_and_pd(a, _mm256_cmp_pd(size, bound, _CMP_NLE_UQ));
}

}  // namespace acutance::avx2

#include "simd/x86.h"
#include "simd/x86_folded_table.h"
#include "simd/x86_shuffle_table.h"
