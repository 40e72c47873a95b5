// The black bars of a letterbox or a pillarbox. Their edges were drawn after the lens had blurred
// the picture, so undoing that blur there would draw a line. Auto leaves a strip along each alone.
#pragma once

#include <cstdint>

#include "kernels/auto/common.h"
#include "kernels/auto/reader.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The width of each bar, or 0.
struct Bars {
  int left, right, top, bottom;
  int width, height;  // of the frame

  static constexpr int kStrip = 5;  // pixels to either side of an edge

  [[nodiscard]] bool spares_row(int y) const {
    return is_near(y, top) || is_near(height - 1 - y, bottom);
  }
  // Whether it spares any of so many columns.
  [[nodiscard]] bool spares_columns(Index x, Index count = 1) const {
    return is_near(x, left, count) || is_near(width - x - count, right, count);
  }

 private:
  static bool is_near(Index first, int bar, Index count = 1) {
    return bar > 0 && first + count > bar - kStrip && first < bar + kStrip;
  }
};

// at(depth, i) gives word i of the kBarSamples along the line that lies so far in.
inline constexpr int kBarSamples = 16;
template <class At>
int bar_of(int size, At at) {
  const int black = at(0, 0);
  if (black > kBlackWord + (32 * kWordsToACode)) return 0;
  for (int i = 1; i < kBarSamples; ++i) {
    if (magnitude(at(0, i) - black) > 3 * kWordsToACode) return 0;
  }
  // A codec leaves ripples in a bar, which cancel along a line.
  const auto codes_above_black = [&](int depth) {
    int total = 0;
    for (int i = 0; i < kBarSamples; ++i) total += at(depth, i) - black;
    return total / (kBarSamples * kWordsToACode);
  };
  for (int depth = 1; depth < size / 2; ++depth) {
    if (codes_above_black(depth) > 5) return codes_above_black(depth + 1) > 12 ? depth : 0;
  }
  return 0;
}

// Kept apart, or the reader would be compiled anew for each use.
ACUTANCE_NOT_INLINED inline int word_in(const Reader& reader, Index x, Index y) {
  std::int16_t words[kSlack] = {};
  reader.read(static_cast<int>(x), static_cast<int>(y), 1, words, 0);
  return words[0];
}

inline Bars bars_of(const Source& luma, const Reader& reader) {
  const auto word_at = [&](Index x, Index y) { return word_in(reader, x, y); };
  const auto along = [](int size, int i) {
    return share_start(size, (2 * i) + 1, 2 * kBarSamples);
  };
  const int width = luma.width;
  const int height = luma.height;
  return {bar_of(width, [&](int x, int i) { return word_at(x, along(height, i)); }),
          bar_of(width, [&](int x, int i) { return word_at(width - 1 - x, along(height, i)); }),
          bar_of(height, [&](int y, int i) { return word_at(along(width, i), y); }),
          bar_of(height, [&](int y, int i) { return word_at(along(width, i), height - 1 - y); }),
          width,
          height};
}

// Takes back the changes of one row, where they lie along a bar.
class BarGuard {
 public:
  BarGuard(const Bars& bars, int y)
      : bars_(bars),
        spares_row_(bars.spares_row(y)),
        is_needed_(spares_row_ || bars.left > 0 || bars.right > 0) {}

  // For a vector of corrections to bytes, from sample i.
  [[nodiscard]] I16 guarded(I16 corrections, Index i) const {
    if (!is_needed_ || !(spares_row_ || bars_.spares_columns(i, kLanes))) return corrections;
    std::int16_t keeps[kLanes];
    for (Index k = 0; k < Index{kLanes}; ++k) keeps[k] = spares(i + k) ? 0 : 1;
    return corrections * from_row_order(load_block(keeps));
  }

  template <class T>
  void restore(const StageRows& rows) const {
    for (Index x = 0; is_needed_ && x < static_cast<Index>(rows.count); ++x) {
      if (spares(x)) samples<T>(rows.output)[x] = samples<T>(rows.original)[x];
    }
  }

 private:
  [[nodiscard]] bool spares(Index x) const { return spares_row_ || bars_.spares_columns(x); }

  Bars bars_;
  bool spares_row_;
  bool is_needed_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
