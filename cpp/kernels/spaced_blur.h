// A wide blur at a cost that does not grow with its width: see Mask::spacing.
//
// Rows are gathered to every spacing-th one with a quadratic B-spline, blurred there, and spread
// back with the same spline. The taps grow in number as fast as the rows become fewer.
#pragma once

#include <cstdint>

#include "core/gaussian.h"
#include "kernels/blur.h"
#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::spaced_blur {

template <class T>
Stage gather(int spacing, Builder& builder) {
  const int radius = spline_radius(spacing);
  const auto weight = [&](int i) {
    return static_cast<T>(i == 0 ? 1 : spline(i, spacing) / spacing);
  };
  return blur::real_down<T>({builder.keep_each(radius + 1, weight), radius}, builder);
}

// The weight of the spaced row above the nearest one, at -1, or of that below it, at 1.
inline double share_of(int side, const StageRows& rows, int spacing) {
  const int past_nearest = ((rows.y + (spacing / 2)) % spacing) - (spacing / 2);
  return spline(spacing - (side * past_nearest), spacing);
}

// The blur at the output's row, from the three nearest spaced rows.
template <class T>
class Spread {
 public:
  Spread(const StageRows& rows, int spacing)
      : rows_(rows),
        above_(splat(static_cast<T>(share_of(-1, rows, spacing)))),
        below_(splat(static_cast<T>(share_of(1, rows, spacing)))) {}

  Real<T> operator()(Index i) const {
    const Real<T> nearest = load(rows_[0] + i);
    return nearest +
           ((above_ * (load(rows_[-1] + i) - nearest)) + (below_ * (load(rows_[1] + i) - nearest)));
  }

 private:
  blur::Column<1, T> rows_;
  Real<T> above_, below_;
};

// Fixed point, on words in row order. Each tap adds a rounding, so it is for the smaller spacings.

inline constexpr int kMostFixedSpacing = 8;

class Gathering {
 public:
  explicit Gathering(int spacing) : radius_(spline_radius(spacing)) {
    for (int i = 0; i <= radius_; ++i) weights_[i] = spline(i, spacing) / spacing;
  }
  [[nodiscard]] Taps taps() const { return {weights_, radius_}; }

 private:
  int radius_;
  double weights_[(3 * kMostFixedSpacing / 2) + 1] = {};
};

using WordKernel = blur::Kernel<blur::kAnyRadius, std::int16_t>;

ACUTANCE_KERNEL inline void bytes_down_row(const StageRows& rows, const void* constants) {
  const WordKernel kernel(constants_of<blur::Weights<std::int16_t>>(constants));
  const blur::Column<blur::kAnyRadius, std::uint8_t> column(rows);
  write_blocks(rows, [&](Index i) {
    return to_row_order(blur::fixed_bytes(kernel, [&](int k) { return load(column[k] + i); }));
  });
}

ACUTANCE_KERNEL inline void words_across_row(const StageRows& rows, const void* constants) {
  const WordKernel kernel(constants_of<blur::Weights<std::int16_t>>(constants));
  const auto at = [row = samples<std::int16_t>(rows.input[0]), step = rows.step](int k, Index i) {
    return load_block(row + i + (k * step));
  };
  write_blocks(rows, [&](Index i) { return blur::fixed_words(kernel, at, i); });
}

ACUTANCE_KERNEL inline void words_down_row(const StageRows& rows, const void* constants) {
  const WordKernel kernel(constants_of<blur::Weights<std::int16_t>>(constants));
  const auto at = blur::words_down<blur::kAnyRadius>(rows);
  write_blocks(rows, [&](Index i) { return blur::fixed_words(kernel, at, i); });
}

template <>
class Spread<std::int16_t> {
 public:
  Spread(const StageRows& rows, int spacing)
      : rows_(rows),
        above_(splat(nearest_word(32768 * share_of(-1, rows, spacing)))),
        below_(splat(nearest_word(32768 * share_of(1, rows, spacing)))) {}

  I16 operator()(Index i) const {
    const I16 nearest = load_block(rows_[0] + i);
    return from_row_order(nearest + multiply_q15(load_block(rows_[-1] + i) - nearest, above_) +
                          multiply_q15(load_block(rows_[1] + i) - nearest, below_));
  }

 private:
  blur::Column<1, std::int16_t> rows_;
  I16 above_, below_;
};

}  // namespace acutance::ACUTANCE_TIER::spaced_blur
