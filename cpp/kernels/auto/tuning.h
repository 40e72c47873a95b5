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

inline const Model& model_for(Effort effort) {
  return effort == Effort::high ? models::high : models::normal;
}

// For a batch of corners. A model's gains are the rings', the input's and the layers'.
ACUTANCE_KERNEL inline void tune(const Auto& settings, const Window& window, const Batch* context,
                                 const Estimate* estimates, int count,
                                 network::GainNetwork& network, network::Gains* gains) {
  const int outputs = network.run(model_for(settings.effort), context);
  const float most = window.extra_gain > 0 ? kWindowedShare : 1;
  Batch shares = {};
  for (int lane = 0; lane < count; ++lane) {
    const Figures figures = estimates[lane].figures();
    shares[lane] = most * estimates[lane].filmed * restoring_share(figures);
    gains[lane].words[kMarginShare] = nearest_word(8192 * margin_for(figures));
  }

  for (int i = 0; i < outputs; ++i) {
    const bool scales_result = i < kRings || i >= outputs - 4;
    std::int16_t words[kBatch];
    for (int lane = 0; lane < kBatch; ++lane) {
      words[lane] = static_cast<std::int16_t>(
          rounded(network.gains[i][lane] * (scales_result ? shares[lane] : 1)));
    }
    const bool stands_twice = i <= kRings;
    const int first = stands_twice ? kRingGains + (2 * i) : kLayerGains + (i - kRings - 1);
    for (int lane = 0; lane < count; ++lane) {
      gains[lane].words[first] = gains[lane].words[first + (stands_twice ? 1 : 0)] = words[lane];
    }
  }
}

// Once all of the frame's corners are analysed.
inline void set_steepening(const Auto& settings, const Estimate* estimates, Index count,
                           network::Gains* gains) {
  float crisp = 0;
  for (Index i = 0; i < count; ++i)
    crisp += estimates[i].filmed * is_in_focus(estimates[i].fitted[kBlur]);
  const float share = steepening_share(crisp / static_cast<float>(count));
  for (Index i = 0; i < count; ++i) {
    const float gain = share * estimates[i].filmed * steepening_for(estimates[i].figures());
    gains[i].words[kSteepeningGain] = nearest_word(4096 * settings.crispness * gain);
  }
}

// One setting serves the whole frame.
inline void tune_low(const Auto& settings, const Format& format, const Figures& figures,
                     Tuning& tuning) {
  set_matched(figures.of[kBlur], figures.of[kErrors], matched_strength(figures), tuning);
  // Matched has left its edges steeper than a network does.
  const std::int16_t word = nearest_word(4096 * settings.crispness * steepening_for(figures) / 2);
  for (Index i = 0; i < Grid(format, Coverage::whole).corners(); ++i) {
    tuning.gains.corners[i].words[kSteepeningGain] = word;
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
