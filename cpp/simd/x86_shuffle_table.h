// A 256-word table that does not fold, for SSE4.1 and AVX2, whose only look-up is a shuffle of 16
// bytes.
//
// The table is cut into slices of 16 entries. A shuffle gives zero for a negative index, so with
// the index lowered by 16 for each slice, a lane reads every slice up to its own and none after.
// Each slice is stored XORed with the one before, and all but the lane's own cancel out.
// Neighbouring pixels mostly differ little, so the look-up stops at the largest index present.
#pragma once

#include <cstdint>

#include "simd/fold.h"

namespace acutance::ACUTANCE_TIER {

struct Table {
  // Signed indices reach 128 entries, so each half of the table starts its own chain of XORs.
  alignas(16) std::uint8_t low_bytes[256];
  alignas(16) std::uint8_t high_bytes[256];
};

inline void fill(Table& table, const Fold& fold) {
  for (int i = 0; i < 256; ++i) {
    const int change = fold.at(i) ^ (i % 128 < 16 ? 0 : fold.at(i - 16));
    table.low_bytes[i] = static_cast<std::uint8_t>(change);
    table.high_bytes[i] = static_cast<std::uint8_t>(change >> 8);
  }
}

template <int kCount>
struct PartialLookUp {
  Register index[kCount];
  Register low[kCount];
  Register high[kCount];

  template <int kFrom, int kTo>
  void read(const Table& table) {
    const Register low_slice = repeat_piece(table.low_bytes + kFrom);
    const Register high_slice = repeat_piece(table.high_bytes + kFrom);
    for (int i = 0; i < kCount; ++i) {
      accumulate(low[i], low_slice, index[i]);
      accumulate(high[i], high_slice, index[i]);
      index[i] = ACUTANCE_MM(subs_epi8)(index[i], ACUTANCE_MM(set1_epi8)(16));
    }
    if constexpr (kFrom + 16 < kTo) read<kFrom + 16, kTo>(table);
  }
};

template <int kCount>
void look_up(const Table& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  PartialLookUp<kCount> partial{};
  Register bits = ACUTANCE_MM_SI(setzero)();
  for (int i = 0; i < kCount; ++i) {
    partial.index[i] = index[i].v;
    bits = ACUTANCE_MM_SI(or)(bits, index[i].v);
  }
  const auto any_from = [bits](int power_of_two) {
    const Register high_bits = ACUTANCE_MM(set1_epi8)(static_cast<char>(-power_of_two));
    return ACUTANCE_MM_SI(testz)(bits, high_bits) == 0;
  };

  // A further test at 32 is mispredicted too often to pay.
  partial.template read<0, 64>(table);
  if (any_from(64)) {
    partial.template read<64, 128>(table);
    if (any_from(128)) {
      for (int i = 0; i < kCount; ++i) {
        partial.index[i] = ACUTANCE_MM_SI(xor)(index[i].v, ACUTANCE_MM(set1_epi8)(-128));
      }
      partial.template read<128, 256>(table);
    }
  }
  for (int i = 0; i < kCount; ++i) found[i] = join_bytes(partial.low[i], partial.high[i]);
}

}  // namespace acutance::ACUTANCE_TIER
