// AVX-512 (F, DQ, BW and VL), with or without VBMI and VNNI: what depends on the register width.
// x86.h has the rest.
#pragma once

// GCC 12 warns about the deliberately undefined registers inside its own AVX-512 intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

#include <cstddef>
#include <cstdint>

#define ACUTANCE_MM(name) _mm512_##name
#define ACUTANCE_MM_SI(name) _mm512_##name##_si512

namespace acutance::ACUTANCE_TIER {

using Register = __m512i;
using FloatRegister = __m512;
using DoubleRegister = __m512d;

inline __m128i load_piece(const std::uint8_t* from) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
}
inline void store_piece(std::uint8_t* to, __m128i piece) {
  _mm_storeu_si128(reinterpret_cast<__m128i*>(to), piece);
}
inline Register load_pieces(const std::uint8_t* from, std::size_t spacing) {
  Register a = _mm512_castsi128_si512(load_piece(from));
  a = _mm512_inserti32x4(a, load_piece(from + spacing), 1);
  a = _mm512_inserti32x4(a, load_piece(from + (2 * spacing)), 2);
  return _mm512_inserti32x4(a, load_piece(from + (3 * spacing)), 3);
}
inline void store_pieces(std::uint8_t* to, std::size_t spacing, Register a) {
  store_piece(to, _mm512_castsi512_si128(a));
  store_piece(to + spacing, _mm512_extracti32x4_epi32(a, 1));
  store_piece(to + (2 * spacing), _mm512_extracti32x4_epi32(a, 2));
  store_piece(to + (3 * spacing), _mm512_extracti32x4_epi32(a, 3));
}
inline Register repeat_piece(const std::uint8_t* from) {
  return _mm512_broadcast_i32x4(load_piece(from));
}
inline void interleave_pieces(Register& a, Register& b) {
  const Register first =
      _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), b);
  b = _mm512_permutex2var_epi64(a, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), b);
  a = first;
}
inline void separate_pieces(Register& a, Register& b) {
  const Register even = _mm512_shuffle_i64x2(a, b, 0x88);
  b = _mm512_shuffle_i64x2(a, b, 0xDD);
  a = even;
}

inline Register keep_where_above(Register a, Register size, Register bound) {
  return _mm512_maskz_mov_epi16(_mm512_cmpgt_epi16_mask(size, bound), a);
}
inline FloatRegister keep_where_above(FloatRegister a, FloatRegister size, FloatRegister bound) {
  return _mm512_maskz_mov_ps(_mm512_cmp_ps_mask(size, bound, _CMP_NLE_UQ), a);
}
inline DoubleRegister keep_where_above(DoubleRegister a, DoubleRegister size,
                                       DoubleRegister bound) {
  return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(size, bound, _CMP_NLE_UQ), a);
}

}  // namespace acutance::ACUTANCE_TIER

// clang-format off
#include "simd/x86.h"
#include "simd/avx512_table.h"
#ifndef ACUTANCE_FOR_AVX512VBMI
#include "simd/x86_folded_table.h"
#endif
// clang-format on
