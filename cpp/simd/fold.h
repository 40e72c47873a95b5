// A table of 256 words, in a form that byte shuffles read quickly.
//
// It has 16 rows of 16 entries, of which only the first `rows` are stored. Each row after those is
// the last stored one, raised and scaled, which suits a curve with a smooth tail. Tiers that have a
// wide look-up unfold it, and so find the same words.
#pragma once

#include <cstdint>

namespace acutance::ACUTANCE_TIER {

struct Fold {
  static constexpr int kSide = 16;

  int rows;
  std::uint16_t shape[kSide][kSide];
  std::uint8_t offset[kSide];  // in units of 256; with the shape, it stays within 16 bits
  std::uint16_t gain[kSide];   // 16 fraction bits

  [[nodiscard]] int raised(int row, int column) const {
    return shape[row < rows ? row : rows - 1][column] + (256 * offset[row]);
  }
  [[nodiscard]] std::int16_t at(int index) const {
    const int row = index / kSide;
    return static_cast<std::int16_t>(std::uint32_t{gain[row]} * raised(row, index % kSide) >> 16);
  }
};

}  // namespace acutance::ACUTANCE_TIER
