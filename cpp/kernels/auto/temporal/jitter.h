// The jitter: how far noise alone takes a pixel from its mean over time, on average, in words.
#pragma once

#include "kernels/auto/temporal/changes.h"
#include "kernels/auto/temporal/kept.h"

namespace acutance::ACUTANCE_TIER::automatic {

struct Jitter {
  float usual;
  float by_tone[kTones] = {};
  float clumping;
  float unrest;  // the doubt that a change of the light gives cause for

  // Motion passes for noise, so the changes are believed only up to `most`. They count as `least`
  // even so, since an encoder's errors come in rare steps.
  Jitter(const Changes& changes, float least, float most, Kept& kept)
      : clumping(changes.clumping()) {
    // A frame that is sent twice says nothing of the noise, so the measure sinks only slowly.
    const auto hold = [](float& held, float found) {
      return held = bounded(0.85F * held, found, 32767.0F);
    };
    const float found = changes.usual();
    const float held = hold(kept.usual_change, found);
    // Nor does the noise fall because something has begun to move.
    most = bounded(most, 0.99F * kept.usual_jitter, 32767.0F);
    const float trust = held > most ? most / held : 1;
    const auto believed = [&](float level) { return bounded(trust * level, least, 32767.0F); };

    usual = kept.usual_jitter = believed(held);
    for (int tone = 0; tone < kTones; ++tone) {
      const float own = bounded(changes.usual_in(tone), found / 2, found * 2);
      by_tone[tone] = believed(hold(kept.change_by_tone[tone], own));
    }
    const float lighter = changes.brightening() / usual;
    unrest = 4 * bounded((lighter * lighter) - 0.1F, 0.0F, 1e6F);
  }
};

}  // namespace acutance::ACUTANCE_TIER::automatic
