// The 256-word table for AVX-512, which holds it in eight registers.
#pragma once

#include <cstddef>
#include <cstdint>

#include "simd/fold.h"

namespace acutance::ACUTANCE_TIER {

#ifdef ACUTANCE_FOR_AVX512VBMI

using Table = SplitTable<kLanes>;

template <int kRows>
using FoldedTable = Table;

// One permute of two registers covers half of the table. The lanes that it skips keep their index.
inline Register look_up_bytes(const std::uint8_t* bytes, Register index) {
  const __mmask64 upper = _mm512_movepi8_mask(index);
  const Register lower_found = _mm512_mask2_permutex2var_epi8(
      load_register(bytes), index, _knot_mask64(upper), load_register(bytes + 64));
  return _mm512_mask2_permutex2var_epi8(load_register(bytes + 128), lower_found, upper,
                                        load_register(bytes + 192));
}

inline I16 look_up(const Table& table, U8 index) {
  return join_bytes(look_up_bytes(table.low_bytes, index.v),
                    look_up_bytes(table.high_bytes, index.v));
}

#else

struct Table {
  alignas(64) std::int16_t words[256];
};

inline void fill(Table& table, const Fold& fold) {
  for (int i = 0; i < 256; ++i) table.words[i] = fold.at(i);
}

// One permute of two registers covers a quarter of the table, by an index's low six bits.
inline Register look_up_words(const Table& table, Register index) {
  const auto quarter = [&](std::ptrdiff_t which) {
    const std::int16_t* words = table.words + (64 * which);
    return _mm512_permutex2var_epi16(load_register(words), index, load_register(words + 32));
  };
  const __mmask32 bit6 = _mm512_test_epi16_mask(index, _mm512_set1_epi16(64));
  const __mmask32 bit7 = _mm512_test_epi16_mask(index, _mm512_set1_epi16(128));
  return _mm512_mask_blend_epi16(bit7, _mm512_mask_blend_epi16(bit6, quarter(0), quarter(1)),
                                 _mm512_mask_blend_epi16(bit6, quarter(2), quarter(3)));
}

inline I16 look_up(const Table& table, U8 index) {
  const I16 wide = widen(index);
  return {look_up_words(table, wide.low), look_up_words(table, wide.high)};
}

#endif

template <int kCount>
void look_up(const Table& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  for (int i = 0; i < kCount; ++i) found[i] = look_up(table, index[i]);
}

}  // namespace acutance::ACUTANCE_TIER
