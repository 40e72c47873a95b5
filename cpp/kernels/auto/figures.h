// What is known of a camera, held steady in a video. It counts frames and not seconds, so a file
// gives the same ones on every run.
#pragma once

#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Levels are in 8-bit code values. The network gives the first four.
enum Figure : std::uint8_t {
  kBlur,  // in pixels
  kNoise,
  kErrors,     // the white noise that would trouble a sharpener as much as noise and compression do
  kDamage,     // the codec's own errors, as a root mean square
  kRichness,   // fine detail over middling, at the edges: 0.8 or more if they are crisp
  kPlainness,  // the odds that overshoot is true contrast, as for an instrument or for print
  kDoubt,      // from 0 to 1: how likely it is that the noise is really fine texture
  kColourNoise,
  kFigureCount
};

struct Figures {
  float of[kFigureCount];
};

// A small change is ignored, and a larger one is made gradually.
class SteadyFigures {
 public:
  [[nodiscard]] const Figures& all() const { return shown_; }
  [[nodiscard]] float operator[](Figure figure) const { return shown_.of[figure]; }

  void follow(const Figures& found, bool is_cut) {
    // Changes count as a share of the figure plus its floor.
    constexpr float kFloors[] = {0.3F, 1, 1, 1, 0, 1, 1, 1};
    constexpr float kTolerances[] = {0.06F, 0.1F, 0.1F, 0.1F, 0.05F, 0.1F, 0.1F, 0.1F};
    constexpr float kPaces[] = {0.006F, 0.012F, 0.012F, 0.012F, 0.006F, 0.012F, 0.012F, 0.012F};
    constexpr float kLeap = 0.45F;
    constexpr float kNewWeight = 0.1F;

    for (int i = kBlur; i <= kNoise; ++i) {
      const float believed = believed_.of[i];
      is_cut = is_cut || magnitude(found.of[i] - believed) > kLeap * (believed + kFloors[i]);
    }
    if (is_cut) believed_ = goal_ = shown_ = found;

    for (int i = 0; i < kFigureCount; ++i) {
      float& believed = believed_.of[i];
      float& goal = goal_.of[i];
      believed += kNewWeight * (found.of[i] - believed);
      if (magnitude(believed - goal) > kTolerances[i] * (goal + kFloors[i])) goal = believed;
      const float step = kPaces[i] * (shown_.of[i] + kFloors[i]);
      shown_.of[i] = bounded(goal, shown_.of[i] - step, shown_.of[i] + step);
    }
  }

 private:
  Figures believed_;
  Figures goal_;
  Figures shown_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
