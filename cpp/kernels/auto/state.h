// Auto's part of a history.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/matched_form.h"
#include "kernels/auto/analysis.h"
#include "kernels/auto/bars.h"
#include "kernels/auto/temporal/reference.h"
#include "kernels/matched_scales.h"
#include "kernels/network/gain_map.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The rings of neighbours that the linear filter weighs: see linear_path.h.
inline constexpr int kRings = 4;

// The words of the gain map. Those that apply to both pixels of a pair stand twice.
enum GainWord : std::uint8_t {
  kSteepeningGain = 0,
  kMarginShare = 1,
  kRingGains = 2,
  kInputGain = kRingGains + (2 * kRings),
  kLayerGains = kInputGain + 2,
  kDoublingLayerGains = kInputGain + 4  // whose four inputs have a gain each
};

// What the stages are to do with this frame.
struct Tuning {
  network::GainMap gains;
  std::int16_t dead_zone;         // of the steepening, in words
  std::int16_t colour_threshold;  // in words; 0 where colour is left alone
  bool is_pixel_art;              // only where it is enlarged
  Bars bars;
  std::int16_t dither[8][kCell];

  // For the low effort.
  MatchedForm form;
  double matched_strength;
  matched::FixedConstants fixed;
};

struct State {
  Tuning tuning;
  Analysis analysis;
  References references;

  // Its tables follow it. Returns the bytes of all; the memory is null while that is measured.
  std::size_t lay_out(const Format& format, std::byte* memory, std::size_t size) {
    Arena arena(memory, size);
    arena.take(sizeof(State), kAlignment);
    const int columns = cells_along(format.width) + 1;
    const int rows = cells_along(format.height) + 1;
    tuning.gains = {take<network::Gains>(arena, rows, columns), columns, 0};
    analysis.lay_out(format, arena);
    references.noise_removed = take<float>(arena, rows, columns);
    return arena.used();
  }
};
static_assert(offsetof(State, tuning) == 0 && offsetof(Tuning, gains) == 0);

inline const State& state_of(const std::byte* state) {
  return *reinterpret_cast<const State*>(state);
}

inline BarGuard bar_guard(const StageRows& rows) {
  return {state_of(rows.state).tuning.bars, rows.y};
}

// What the stages of one step share.
struct Constants {
  double level_scale;  // samples to a code
  double strength;

  [[nodiscard]] Scaling luma(const StageRows& rows) const {
    return state_of(rows.state).analysis.window.scaling(level_scale);
  }
  [[nodiscard]] Scaling colour() const { return {kColourWordsToACode / level_scale}; }
};

// Past the average lies noise again, so a strength over 1 adds nothing to the averaging.
inline double averaging_strength(double strength) { return bounded(strength, 0.0, 1.0); }

// For multiply_q15: from a change in words to so much of it in codes.
inline std::int16_t to_codes(double strength, int words_to_a_code = kWordsToACode) {
  return nearest_word(32768 * strength / words_to_a_code);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
