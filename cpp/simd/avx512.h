// AVX-512 (F, DQ, BW and VL): what depends on the register width, and the table. x86.h has the
// rest.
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

namespace acutance::avx512 {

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

}  // namespace acutance::avx512

#include "simd/x86.h"

namespace acutance::avx512 {

struct Table {
  alignas(64) std::int16_t words[256];
};

inline void fill(Table& table, const std::int16_t* words) {
  for (int i = 0; i < 256; ++i) table.words[i] = words[i];
}

// One permute of two registers covers a quarter of the table, by an index's low six bits.
inline Register look_up_words(const Table& table, Register index) {
  const auto quarter = [&](std::ptrdiff_t which) {
    const std::int16_t* words = table.words + (64 * which);
    return _mm512_permutex2var_epi16(_mm512_load_si512(words), index,
                                     _mm512_load_si512(words + 32));
  };
  const __mmask32 bit6 = _mm512_test_epi16_mask(index, _mm512_set1_epi16(64));
  const __mmask32 bit7 = _mm512_test_epi16_mask(index, _mm512_set1_epi16(128));
  return _mm512_mask_blend_epi16(bit7, _mm512_mask_blend_epi16(bit6, quarter(0), quarter(1)),
                                 _mm512_mask_blend_epi16(bit6, quarter(2), quarter(3)));
}

template <int kCount>
void look_up(const Table& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  for (int i = 0; i < kCount; ++i) {
    const I16 wide = widen(index[i]);
    found[i] = {look_up_words(table, wide.low), look_up_words(table, wide.high)};
  }
}

}  // namespace acutance::avx512
