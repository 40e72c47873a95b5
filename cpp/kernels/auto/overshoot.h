// The overshoot clamp: keeps a restored pixel within the range of 13 input pixels around it.
//
// Beside an edge, overshoot is a halo. But blur also fills in valleys and flattens ridges, and
// there it is true contrast. So a pixel may leave the range by a share of the depth of the valley
// that it lies in, or of the height of its ridge.
#pragma once

#include <cstdint>

#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kClampRadius = 3;

template <class Vector>
struct Surroundings {
  Vector centre;
  Vector low, high;
  // Of the pairs that face each other across the centre: the highest of their lower sides, and the
  // lowest of their higher ones. Both take in the centre.
  Vector brim, foot;
};

// A cross with arms at 1 and 3, and the corners at 2.
template <class T>
auto surroundings_of(const StageRows& rows, Index i) {
  const auto at = [&](int down, int right) {
    return load(samples<T>(rows.originals[down]) + i + right);
  };
  const auto x = at(0, 0);
  Surroundings<decltype(at(0, 0))> around{x, x, x, x, x};
  const auto take_pair = [&](int down, int right) {
    const auto lower = min(at(down, right), at(-down, -right));
    const auto higher = max(at(down, right), at(-down, -right));
    around = {x, min(around.low, lower), max(around.high, higher), max(around.brim, lower),
              min(around.foot, higher)};
  };
  take_pair(0, 1);
  take_pair(1, 0);
  take_pair(0, 3);
  take_pair(3, 0);
  take_pair(2, 2);
  take_pair(2, -2);
  return around;
}

// Depths and heights count up to so many codes.
inline constexpr std::int16_t kDeepest = 63;

// All are words, in one order. `depth` and `height` have 8 fraction bits, and the share 13.
inline I16 clamped(I16 x, I16 low, I16 high, I16 depth, I16 height, I16 share) {
  const I16 above = multiply_q15(height, share);
  return min(max(x, low - multiply_q15(depth, share)) - above, high) + above;
}

}  // namespace acutance::ACUTANCE_TIER::automatic
