// From what the survey has read to the gains that the stages use.
#pragma once

#include <cstdint>

#include "core/auto_weights.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/network.h"
#include "kernels/auto/survey.h"
#include "kernels/auto/taste.h"

namespace acutance::ACUTANCE_TIER::automatic {

// `settled` is null, or for each place the share of the noise that earlier frames have taken away.
inline void tune(const Auto& settings, const Places& places, const float* settled, int count,
                 Tuning* tunings) {
  Batch shares = {};
  for (int lane = 0; lane < count; ++lane) {
    const Look look{places.value(kBlur, lane), places.value(kNoise, lane), places.richness[lane],
                    places.plainness(lane)};
    shares[lane] = places.filmed[lane] * look.share();
    const Batch* own = places.steepening + (settings.effort == Effort::high ? 1 : 0);
    const float fitted = own[0][lane] + (settled == nullptr ? 0 : settled[lane] * own[2][lane]);
    const float gain = bounded(kMostSteepening * as_share(fitted) * shares[lane],
                               places.filmed[lane] * look.least_steepening(), kMostSteepening);
    tunings[lane].words[Tuning::kSteepening] = nearest_word(4096 * settings.crispness * gain);
    tunings[lane].words[Tuning::kMargin] = nearest_word(32768 * margin_for(look.plainness));
  }
  for_rounds(settings.effort, [&](const auto& round) {
    round.tune(places.traits, shares, settled, count, tunings);
  });
}

// One setting serves the whole frame.
inline void tune_low(const Auto& settings, const Format& format, Learnt& learnt) {
  const SteadyFigures& figures = learnt.figures;
  const Look look{figures[kBlur], figures[kNoise], figures[kRichness]};
  set_matched(look.blur, figures[kErrors], look.matched_strength(), learnt);

  // Matched has left its edges steeper than a network does.
  const std::int16_t word = nearest_word(4096 * settings.crispness * look.least_steepening() / 2);
  for (Index i = 0; i < Grid(format, Coverage::whole).corners(); ++i) {
    learnt.tunings()[i].words[Tuning::kSteepening] = word;
  }
}

}  // namespace acutance::ACUTANCE_TIER::automatic
