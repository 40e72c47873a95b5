// Which part of a deep picture's range Auto looks at, as with a viewer's window and level.
//
// One bright star can leave all else in a hundredth of the range, and the noise far below one code.
// The window widens that part until the noise is about one code. What lies above it is left alone.
#pragma once

#include "kernels/auto/common.h"
#include "kernels/auto/words.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Where a window puts the darkest part of the picture.
inline constexpr int kFootroom = 24;
inline constexpr std::int16_t kDarkWord = kBlackWord + (kFootroom * kWordsToACode);

// Auto's codes are (the picture's codes - level) gain. All zeros are the whole range.
struct Window {
  double level;
  float extra_gain;

  [[nodiscard]] float gain() const { return 1 + extra_gain; }
  // For a picture with so many samples to a code.
  [[nodiscard]] Scaling scaling(double level_scale) const {
    return {kWordsToACode * static_cast<double>(gain()) / level_scale, level * level_scale};
  }
};

}  // namespace acutance::ACUTANCE_TIER::automatic
