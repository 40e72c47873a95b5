// A table of 256 words, in a form that byte shuffles read quickly.
//
// It has 16 rows of 16 entries, of which only the first `rows` are stored. Each row after those is
// the last stored one, raised and scaled, which suits a curve with a smooth tail. Tiers that have a
// wide look-up unfold it, and so find the same words.
#pragma once

#include <cstddef>
#include <cstdint>

namespace acutance::ACUTANCE_TIER {

struct Fold {
  static constexpr int kSide = 16;

  int rows;
  std::uint16_t shape[kSide][kSide];
  std::uint8_t offset[kSide];  // in units of 256; with the shape, it stays within 16 bits
  std::uint16_t gain[kSide];   // 16 fraction bits

  [[nodiscard]] int raised(int row, int column) const {
    // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): there is at least one row
    return shape[row < rows ? row : rows - 1][column] + (256 * offset[row]);
  }
  [[nodiscard]] std::int16_t at(int index) const {
    const int row = index / kSide;
    return static_cast<std::int16_t>(std::uint32_t{gain[row]} * raised(row, index % kSide) >> 16);
  }
};

// A Fold unfolded, for a tier whose wide look-up finds bytes.
template <std::size_t kVectorBytes>
struct SplitTable {
  alignas(kVectorBytes) std::uint8_t low_bytes[256];
  alignas(kVectorBytes) std::uint8_t high_bytes[256];
};

template <std::size_t kVectorBytes>
void fill(SplitTable<kVectorBytes>& table, const Fold& fold) {
  for (int i = 0; i < 256; ++i) {
    table.low_bytes[i] = static_cast<std::uint8_t>(fold.at(i));
    table.high_bytes[i] = static_cast<std::uint8_t>(fold.at(i) >> 8);
  }
}

}  // namespace acutance::ACUTANCE_TIER
