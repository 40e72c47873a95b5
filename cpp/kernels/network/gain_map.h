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
  int doublings;  // 1 where the stages' rows are twice as long as the frame's, and otherwise 0
};

inline const GainMap& gain_map_of(const StageRows& rows) {
  return *reinterpret_cast<const GainMap*>(rows.state);
}

// How far across its cell each pixel's 2x2 block is, with 15 fraction bits; by the doublings.
struct Across {
  std::int16_t at[2][2 * kCell] = {};
  constexpr Across() {
    for (int doublings = 0; doublings < 2; ++doublings) {
      for (int x = 0; x < kCell << doublings; ++x)
        at[doublings][x] = static_cast<std::int16_t>((x / 2) * (1024 >> doublings));
    }
  }
};
inline constexpr Across kAcross;

// The gains above and below a stage's row, and how far down between them it is.
class GainRow {
 public:
  const std::int16_t* across;

  GainRow(const StageRows& rows, int doublings)
      : across(kAcross.at[doublings]),
        down_(across + ((Index{rows.y % kCell} << doublings) / 2 * 2)) {
    const GainMap& map = gain_map_of(rows);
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
  GainRamp(const StageRows& rows, int word, int doublings = 0)
      : row_(rows, doublings), word_(word), doublings_(doublings), right_(row_.word_at(0, word)) {}

  I16 operator()(Index i) {
    const Index offset = i & ((kCell << doublings_) - 1);
    if (offset == 0) {
      left_ = right_;
      right_ = row_.word_at(((i >> doublings_) / kCell) + 1, word_);
    }
    const I16 rise = splat(static_cast<std::int16_t>(right_ - left_));
    return splat(left_) + multiply_q15(rise, load_block(row_.across + offset));
  }

  // In the cell of the last vector.
  [[nodiscard]] bool is_zero() const { return left_ == 0 && right_ == 0; }

 private:
  GainRow row_;
  int word_;
  int doublings_;
  std::int16_t left_ = 0;
  std::int16_t right_;
};

// Several gains, along one row of one cell.
class CellGains {
 public:
  CellGains(const GainRow& row, Index cell, int first_word, Index count) : across_(row.across) {
    for (Index i = 0; i < count; i += kPairWords) {
      const Pairs start = row.pairs_at(cell, first_word + i);
      store_pairs(left_ + i, start);
      store_pairs(rise_ + i, row.pairs_at(cell + 1, first_word + i) - start);
    }
  }

  // Gains `index` and the next, for the blocks from `offset` pixels into the cell.
  [[nodiscard]] Pairs operator()(Index index, Index offset) const {
    return splat_pair(left_ + index) +
           multiply_q15(splat_pair(rise_ + index), load_pairs(across_ + offset));
  }

 private:
  const std::int16_t* across_;
  std::int16_t left_[Gains::kMost];
  std::int16_t rise_[Gains::kMost];
};

// Calls visit(gains, x, x within its cell) for each kWidth pixels of a row.
template <Index kWidth, class Visit>
void for_tiles(const StageRows& rows, int first_word, Index gain_count, Visit visit) {
  const auto count = static_cast<Index>(rows.count);
  const int doublings = gain_map_of(rows).doublings;
  const Index width = kCell << doublings;
  const GainRow row(rows, doublings);
  for (Index cell = 0, start = 0; start < count; ++cell, start += width) {
    const CellGains gains(row, cell, first_word, gain_count);
    for (Index x = start; x < start + width && x < count; x += kWidth) visit(gains, x, x - start);
  }
}

}  // namespace acutance::ACUTANCE_TIER::network
