// The sRGB curve. Below black it goes on straight, and above white it goes on as a power.
#pragma once

#include "kernels/powers.h"

namespace acutance::ACUTANCE_TIER::light {

inline constexpr double kKnee = 0.04045;
inline constexpr double kSlope = 12.92;

// In these two the power is split, so that it cannot overflow, and infinity stays infinite.
template <class T>
T linear(T encoded) {
  const T base = (encoded + static_cast<T>(0.055)) * static_cast<T>(1 / 1.055);
  const T curve = base * base * power(base, static_cast<T>(0.4));
  return encoded > static_cast<T>(kKnee) ? curve : encoded * static_cast<T>(1 / kSlope);
}

template <class T>
T encoded(T light) {
  const T root = light * power(light, static_cast<T>((1 / 2.4) - 1));
  const T curve = (static_cast<T>(1.055) * root) - static_cast<T>(0.055);
  return light > static_cast<T>(kKnee / kSlope) ? curve : light * static_cast<T>(kSlope);
}

}  // namespace acutance::ACUTANCE_TIER::light
