// Temporal noise: how far noise alone takes a pixel from its mean over time, on average, in words.
#pragma once

#include "kernels/auto/temporal/probes.h"
#include "kernels/auto/temporal/reference.h"

namespace acutance::ACUTANCE_TIER::automatic {

struct TemporalNoise {
  float usual = 0;
  float by_tone[kTones] = {};
  float clumping = 0;
  float process_noise = 0;  // the variance that a change of the light gives cause for
  bool is_repeat = false;   // whether this is the last frame again, but for an encoder's touches

  TemporalNoise() = default;
  // Motion passes for noise, so the changes are believed only up to `most`. They count as `least`
  // even so, since an encoder's errors come in rare steps.
  TemporalNoise(const FrameDifference& changes, float least, float most, Reference& reference)
      : clumping(changes.clumping()), is_repeat(changes.usual() <= 0.3F * reference.usual_change) {
    // A repeated frame says little of the noise, and an exact one nothing.
    float decay = is_repeat ? 0.97F : 0.85F;
    if (changes.usual() == 0) decay = 1;
    const auto hold = [&](float& held, float found) {
      return held = bounded(decay * held, found, 32767.0F);
    };
    const float found = changes.usual();
    const float held = hold(reference.usual_change, found);
    // Nor does the noise fall because something has begun to move.
    most = bounded(most, 0.99F * reference.usual_noise, 32767.0F);
    const float trust = held > most ? most / held : 1;
    const auto believed = [&](float level) { return bounded(trust * level, least, 32767.0F); };

    usual = reference.usual_noise = believed(held);
    for (int tone = 0; tone < kTones; ++tone) {
      const float own = bounded(changes.usual_in(tone), found / 2, found * 2);
      by_tone[tone] = believed(hold(reference.change_by_tone[tone], own));
    }
    const float lighter = changes.brightening() / usual;
    process_noise = 4 * bounded((lighter * lighter) - 0.1F, 0.0F, 1e6F);
  }
};

}  // namespace acutance::ACUTANCE_TIER::automatic
