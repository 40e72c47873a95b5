// The constants of Auto that were chosen and not trained: where fidelity alone would not look
// right.
#pragma once

#include "kernels/auto/batch.h"
#include "kernels/auto/figures.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr float kMostSteepening = 3;

// What the survey reads in one part of a frame.
struct Look {
  float blur;      // in pixels
  float noise;     // in codes
  float richness;  // in fine detail: about 0.5 for a soft picture, and 1 for a crisp one
  float plainness = 0;

  // How much of the network's change is made.
  [[nodiscard]] float share() const {
    // A crisp photo's slight grain is a part of its look. And only a test chart is far richer.
    const float is_faulty = ramp(blur, 0.7F, 1) + ramp(noise, 2.6F, 4.5F);
    const float spared = (0.7F * ramp(richness, 0.78F, 0.9F)) + (0.3F * ramp(richness, 1.5F, 3));
    // A camera's picture that is very soft and yet clean has mostly been enlarged. Less of that
    // blur can be undone than of a lens's.
    const float is_enlarged =
        ramp(blur, 0.9F, 1.15F) * (1 - ramp(noise, 0.9F, 1.4F)) * (1 - plainness);
    return (1 - (spared * bounded(1 - is_faulty, 0.0F, 1.0F))) * (1 - (0.35F * is_enlarged));
  }

  // Clean, compressed video looks soft, though little of its blur can be undone. Eyes want its
  // edges steeper than fidelity does. With more blur the network does that; noise would be
  // steepened too.
  [[nodiscard]] float least_steepening() const {
    const float is_soft = ramp(blur, 0.1F, 0.35F) * (1 - ramp(richness, 0.76F, 0.9F));
    const float is_clean = 1 - ramp(noise, 0.8F, 1.7F);
    return is_soft * is_clean * (1.3F - (0.55F * ramp(blur, 0.55F, 0.85F)));
  }

  // It fades in, so that a crisp picture is left alone.
  [[nodiscard]] float matched_strength() const {
    return 0.9F * bounded(ramp(blur, 0.3F, 0.7F) + ramp(noise, 3, 6), 0.0F, 1.0F);
  }
};

// The share of the range around a pixel by which it may leave that range.
inline float margin_for(float plainness) { return 0.01F + (0.5F * plainness * plainness); }

// In codes. Matched leaves more of the noise than a network does.
inline float dead_zone_for(float noise, bool is_after_matched) {
  return 1 + ((is_after_matched ? 0.6F : 0.2F) * noise);
}

// In codes. Colour's own texture passes for noise, so the luma's noise has a say.
inline float colour_threshold_for(float colour_noise, float luma_noise) {
  const float noise = bounded(colour_noise, 0.0F, 3 * luma_noise);
  return 6 * noise * ramp(noise, 0.6F, 1.2F) * ramp(luma_noise, 0.5F, 1);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
