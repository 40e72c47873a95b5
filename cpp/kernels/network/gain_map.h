// Gains that follow the camera across a frame, and how stages read them.
//
// A frame is cut into square cells, and each corner of the cells has its gains. Between corners
// they are interpolated, so there are no seams.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::network {

inline constexpr int kCell = 64;

inline int cells_along(int pixels) { return (pixels + kCell - 1) / kCell; }

struct Gains {
  static constexpr int kMost = 192;
  std::int16_t words[kMost];
};

// A filter's state starts with this. Vectors may read into one more Gains than there are corners.
struct GainMap {
  Gains* corners;
  int columns;
};

// How far across its cell each pixel's 2x2 block is, with 15 fraction bits.
struct Across {
  std::int16_t at[kCell] = {};
  constexpr Across() {
    for (int x = 0; x < kCell; ++x) at[x] = static_cast<std::int16_t>((x / 2) * 1024);
  }
};
inline constexpr Across kAcross;

// The gains above and below a stage's row, and how far down between them it is.
class GainRow {
 public:
  explicit GainRow(const StageRows& rows) : down_(kAcross.at + (rows.y % kCell) - (rows.y % 2)) {
    const auto& map = *reinterpret_cast<const GainMap*>(rows.state);
    above_ = map.corners + (Index{rows.y / kCell} * map.columns);
    below_ = above_ + map.columns;
  }

  [[nodiscard]] Pairs pairs_at(Index corner, Index word) const {
    const Pairs top = load_pairs(above_[corner].words + word);
    return top + multiply_q15(load_pairs(below_[corner].words + word) - top, splat_pair(down_));
  }
  [[nodiscard]] std::int16_t word_at(Index corner, Index word) const {
    const int top = above_[corner].words[word];
    return static_cast<std::int16_t>(
        top + ((((below_[corner].words[word] - top) * *down_) + 0x4000) >> 15));
  }

 private:
  const Gains* above_;
  const Gains* below_;
  const std::int16_t* down_;  // a pair
};

// One gain, for the vectors of a row in order. It gives words in row order.
class GainRamp {
 public:
  GainRamp(const StageRows& rows, int word)
      : row_(rows), word_(word), right_(row_.word_at(0, word)) {}

  I16 operator()(Index i) {
    const auto offset = static_cast<std::size_t>(i) % kCell;
    if (offset == 0) {
      left_ = right_;
      right_ = row_.word_at((i / kCell) + 1, word_);
    }
    const I16 rise = splat(static_cast<std::int16_t>(right_ - left_));
    return splat(left_) + multiply_q15(rise, load_block(kAcross.at + offset));
  }

  // In the cell of the last vector.
  [[nodiscard]] bool is_zero() const { return left_ == 0 && right_ == 0; }

 private:
  GainRow row_;
  int word_;
  std::int16_t left_ = 0;
  std::int16_t right_;
};

// Several gains, along one row of one cell.
class CellGains {
 public:
  CellGains(const GainRow& row, Index cell, int first_word, Index count) {
    for (Index i = 0; i < count; i += kPairWords) {
      const Pairs start = row.pairs_at(cell, first_word + i);
      store_pairs(left_ + i, start);
      store_pairs(rise_ + i, row.pairs_at(cell + 1, first_word + i) - start);
    }
  }

  // Gains `index` and the next, for the blocks from `offset` pixels into the cell.
  [[nodiscard]] Pairs operator()(Index index, Index offset) const {
    return splat_pair(left_ + index) +
           multiply_q15(splat_pair(rise_ + index), load_pairs(kAcross.at + offset));
  }

 private:
  std::int16_t left_[Gains::kMost];
  std::int16_t rise_[Gains::kMost];
};

// Calls visit(gains, x, x within its cell) for each kWidth pixels of a row.
template <Index kWidth, class Visit>
void for_tiles(const StageRows& rows, int first_word, Index gain_count, Visit visit) {
  const auto count = static_cast<Index>(rows.count);
  const GainRow row(rows);
  for (Index start = 0; start < count; start += kCell) {
    const CellGains gains(row, start / kCell, first_word, gain_count);
    for (Index x = start; x < start + kCell && x < count; x += kWidth) visit(gains, x, x - start);
  }
}

}  // namespace acutance::ACUTANCE_TIER::network
