// What kernels need for working out their constants, and for getting them back.
#pragma once

#include <cstdint>

#include "core/builder.h"
#include "kernels/rows.h"
#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER {

template <class Constants>
const Constants& constants_of(const void* constants) {
  return *static_cast<const Constants*>(constants);
}

// Planning does without <cmath> and <algorithm>: see simd.h on inline functions.
inline double magnitude(double value) { return value < 0 ? -value : value; }
inline int ceiling(double non_negative) {
  const int below = static_cast<int>(non_negative);
  return below < non_negative ? below + 1 : below;
}
inline std::int16_t nearest_word(double value) {
  return static_cast<std::int16_t>(bounded(rounded(value), -32768, 32767));
}
// The least power of two that is at least `value`, and at least 1.
inline int power_of_two_above(double value) {
  int power = 1;
  while (power < value) power *= 2;
  return power;
}

}  // namespace acutance::ACUTANCE_TIER
