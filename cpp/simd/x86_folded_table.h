// A Fold, read with shuffles of 16 bytes: a pair for each stored row, and no branch.
//
// A shuffle gives zero for a negative index. With the index raised to turn negative past each row,
// a lane reads its own row and all after it. Each row is stored XORed with the next, so all but the
// lane's own cancel out.
#pragma once

#include <cstdint>

#include "simd/fold.h"

namespace acutance::ACUTANCE_TIER {

template <int kRows>
struct FoldedTable {
  static_assert(kRows <= 9, "an index turns negative at 128");

  // Each is repeated in every piece of a register.
  struct Words {
    alignas(kLanes) std::uint8_t low_bytes[kLanes];
    alignas(kLanes) std::uint8_t high_bytes[kLanes];

    void set(std::size_t lane, int word) {
      low_bytes[lane] = static_cast<std::uint8_t>(word);
      high_bytes[lane] = static_cast<std::uint8_t>(word >> 8);
    }
  };
  Words shape[kRows];
  Words gain;
  alignas(kLanes) std::uint8_t offset[kLanes];
};

template <int kRows>
void fill(FoldedTable<kRows>& table, const Fold& fold) {
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const std::size_t i = lane % Fold::kSide;
    for (int row = 0; row < kRows; ++row) {
      const int next = row + 1 < kRows ? fold.shape[row + 1][i] : 0;
      table.shape[row].set(lane, fold.shape[row][i] ^ next);
    }
    table.gain.set(lane, fold.gain[i]);
    table.offset[lane] = fold.offset[i];
  }
}

template <int kRows, int kCount>
void look_up(const FoldedTable<kRows>& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  const auto read = [](const std::uint8_t* bytes, Register at) {
    return ACUTANCE_MM(shuffle_epi8)(load_register(bytes), at);
  };
  const Register low_bits = ACUTANCE_MM(set1_epi8)(15);
  Register low[kCount];
  Register high[kCount];
  for (int i = 0; i < kCount; ++i) {
    const Register column = ACUTANCE_MM_SI (and)(index[i].v, low_bits);
    low[i] = read(table.shape[kRows - 1].low_bytes, column);
    high[i] = read(table.shape[kRows - 1].high_bytes, column);
  }
  for (int row = kRows - 2; row >= 0; --row) {
    const Register lift = ACUTANCE_MM(set1_epi8)(static_cast<char>(0x70 - (16 * row)));
    for (int i = 0; i < kCount; ++i) {
      const Register up_to_row = ACUTANCE_MM(adds_epu8)(index[i].v, lift);
      accumulate(low[i], load_register(table.shape[row].low_bytes), up_to_row);
      accumulate(high[i], load_register(table.shape[row].high_bytes), up_to_row);
    }
  }
  for (int i = 0; i < kCount; ++i) {
    const Register row = ACUTANCE_MM_SI (and)(ACUTANCE_MM(srli_epi16)(index[i].v, 4), low_bits);
    const I16 raised = join_bytes(low[i], ACUTANCE_MM(add_epi8)(high[i], read(table.offset, row)));
    const I16 gain = join_bytes(read(table.gain.low_bytes, row), read(table.gain.high_bytes, row));
    found[i] = {ACUTANCE_MM(mulhi_epu16)(raised.low, gain.low),
                ACUTANCE_MM(mulhi_epu16)(raised.high, gain.high)};
  }
}

}  // namespace acutance::ACUTANCE_TIER
