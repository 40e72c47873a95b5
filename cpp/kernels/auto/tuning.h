// From what the analysis has found to the gains that the stages use.
#pragma once

#include <cstdint>

#include "core/model.h"
#include "kernels/auto/analysis.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/perceptual.h"
#include "kernels/auto/state.h"
#include "kernels/network/gain_network.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline const Model& model_for(Effort effort, bool enlarges) {
  if (enlarges) return effort == Effort::high ? models::high_2x : models::normal_2x;
  return effort == Effort::high ? models::high : models::normal;
}

// For a batch of corners. A model's gains are the rings', the inputs' and the layers'.
ACUTANCE_KERNEL inline void tune(Effort effort, bool enlarges, const Window& window,
                                 const Batch* context, const Estimate* estimates, int count,
                                 network::GainNetwork& network, network::Gains* gains) {
  const int outputs = network.run(model_for(effort, enlarges), context);
  const float most = window.extra_gain > 0 ? kWindowedShare : 1;
  Batch shares = {};
  for (int lane = 0; lane < count; ++lane) {
    const Figures figures = estimates[lane].figures();
    shares[lane] = enlarges ? most : most * estimates[lane].filmed * restoring_share(figures);
    const float margin = enlarges ? doubled_margin_for(figures) : margin_for(figures);
    gains[lane].words[kMarginShare] = nearest_word(8192 * margin);
  }

  const int twice = enlarges ? kRings : kRings + 1;  // so many gains stand twice
  for (int i = 0; i < outputs; ++i) {
    const bool scales_result = i < kRings || i >= outputs - 4;
    std::int16_t words[kBatch];
    for (int lane = 0; lane < kBatch; ++lane) {
      words[lane] = static_cast<std::int16_t>(
          rounded(network.gains[i][lane] * (scales_result ? shares[lane] : 1)));
    }
    const bool stands_twice = i < twice;
    const int first = kRingGains + i + (stands_twice ? i : twice);
    for (int lane = 0; lane < count; ++lane) {
      gains[lane].words[first] = gains[lane].words[first + (stands_twice ? 1 : 0)] = words[lane];
    }
  }
}

// Once all of the frame's corners are analysed.
inline void set_steepening(const Auto& settings, bool enlarges, const Estimate* estimates,
                           Index count, network::Gains* gains) {
  float crisp = 0;
  for (const Estimate* each = estimates; each != estimates + count; ++each) {
    crisp +=
        each->filmed * (enlarges ? is_in_focus(each->figures()) : is_in_focus(each->fitted[kBlur]));
  }
  const float most = enlarges && settings.effort == Effort::high ? kHighDoubledSteepening : 1;
  const float share = most * steepening_share(crisp / static_cast<float>(count));
  for (Index i = 0; i < count; ++i) {
    const Figures figures = estimates[i].figures();
    const float gain = share * estimates[i].filmed *
                       (enlarges ? doubled_steepening_for(figures) : steepening_for(figures));
    gains[i].words[kSteepeningGain] = nearest_word(4096 * settings.crispness * gain);
  }
}

// One setting serves the whole frame.
inline void tune_low(const Auto& settings, bool enlarges, const Format& format,
                     const Figures& figures, Tuning& tuning) {
  set_matched(figures.of[kBlur], figures.of[kErrors], matched_strength(figures), tuning);
  // Matched has left its edges steeper than a network does.
  const float gain = (enlarges ? doubled_steepening_for(figures) : steepening_for(figures)) / 2;
  for (Index i = 0; i < Grid(format, Coverage::whole).corners(); ++i) {
    std::int16_t* words = tuning.gains.corners[i].words;
    words[kSteepeningGain] = nearest_word(4096 * settings.crispness * gain);
    if (!enlarges) continue;
    words[kMarginShare] = nearest_word(8192 * kLowDoubledMargin);
    for (int k = 0; k < 2 * kRings; ++k) {
      words[kRingGains + k] = nearest_word(k / 2 == 1 ? 4096 * aperture_gain_for(figures) : 0);
    }
  }
}

// An ordered dither, in words that are yet to be scaled by `to_codes`. It stays under half a code,
// so a sample that is not to change does not. Each row and column has all eight levels; those of
// Bayer's matrix have unequal means, which would show as lines in a sky.
inline void set_dither(float amount, std::int16_t to_codes, Tuning& tuning) {
  const float step =
      to_codes == 0 ? 0 : bounded(amount * 4096 / static_cast<float>(to_codes), 0.0F, 2048.0F);
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < kCell; ++x) {
      const auto level = static_cast<float>((x + (3 * y)) % 8);
      tuning.dither[y][x] = static_cast<std::int16_t>((level - 3.5F) * step);
    }
  }
}

}  // namespace acutance::ACUTANCE_TIER::automatic
