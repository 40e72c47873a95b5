// The low effort: Matched, with constants that come from the history and not from the plan, and
// then the steepening.
#pragma once

#include <cstdint>
#include <type_traits>

#include "core/matched_form.h"
#include "kernels/auto/state.h"
#include "kernels/auto/steepen.h"
#include "kernels/auto/words.h"
#include "kernels/blur.h"
#include "kernels/matched.h"

namespace acutance::ACUTANCE_TIER::automatic {

// `strength` is at most 1.
inline void set_matched(double blur, double noise, double strength, Tuning& tuning) {
  blur = bounded(blur, 0.0, kMaxMatchedBlur);
  // For a very clean picture the gains can outgrow words. Those for more noise are lower.
  for (;; noise = (1.2 * noise) + 0.1) {
    tuning.form = matched_form(blur, bounded(noise, 0.0, kMaxMatchedNoise));
    const matched::Scales scales(tuning.form, strength);
    if (scales.will_do() || noise >= kMaxMatchedNoise) {
      tuning.fixed = scales.constants();
      tuning.matched_strength = strength;
      return;
    }
  }
}

template <RowFunction kNarrow, RowFunction kWide = kNarrow>
void tuned_fixed_row(const StageRows& rows, const void* /*constants*/) {
  const Tuning& tuning = state_of(rows.state).tuning;
  (matched::radius_of(tuning.form) == 3 ? kNarrow : kWide)(rows, &tuning.fixed);
}

template <class T, RowFunction kRun>
void tuned_blur_row(const StageRows& rows, const void* /*constants*/) {
  const matched::Kernel kernel(state_of(rows.state).tuning.form);
  T taps[MatchedForm::kRadius + 1] = {1};
  for (int i = 1; i <= MatchedForm::kRadius; ++i) taps[i] = static_cast<T>(kernel[i]);
  const blur::Weights<T> weights{taps, MatchedForm::kRadius};
  kRun(rows, &weights);
}

template <class T, RowFunction kRun>
void tuned_real_row(const StageRows& rows, const void* constants) {
  const Tuning& tuning = state_of(rows.state).tuning;
  const double level_scale = kWordsToACode / constants_of<Constants>(constants).luma(rows).scale;
  const auto real = matched::real_constants<T>(tuning.form, tuning.matched_strength, level_scale);
  kRun(rows, &real);
}

template <class T>
ACUTANCE_KERNEL void matched_words_row(const StageRows& rows, const void* constants) {
  const Scaling scaling = constants_of<Constants>(constants).luma(rows);
  const auto count = static_cast<Index>(rows.count);
  auto* words = samples<std::int16_t>(rows.output);
  write_words(samples<T>(rows.input[0]), words, count, scaling);
  if (state_of(rows.state).analysis.window.extra_gain == 0) return;
  // The ring around a star that is far above the window would go far below it.
  const ToWord<T> word_of(scaling);
  const T* original = samples<T>(rows.original);
  for (Index i = 0; i < count; ++i) {
    const auto floor = bounded<std::int16_t>(word_of(original[i]), 0, kDarkWord);
    words[i] = words[i] < floor ? floor : words[i];
  }
}

// One gain serves the whole frame.
inline I16 steepening_gain(const StageRows& rows) {
  return splat(state_of(rows.state).tuning.gains.corners->words[kSteepeningGain]);
}

template <Finish kFinish>
ACUTANCE_KERNEL void steepen_bytes_row(const StageRows& rows, const void* constants) {
  const blur::Column<2, std::uint8_t> column(rows);
  const Steepening steepening(rows);
  const I16 share = splat(Steepening::kShareOfRoom);
  const I16 minus_share = splat(std::int16_t{-Steepening::kShareOfRoom});
  const I16 gain = steepening_gain(rows);
  const I16 scale = splat(to_codes(constants_of<Constants>(constants).strength));
  const BarGuard bars = bar_guard(rows);

  write_corrected<kFinish>(rows, [&](Index i, U8 original) {
    const auto at = [&](int down, int right) { return load(column[down] + i + right); };
    const auto sum_at = [&](int k) { return sum(at(0, -k), at(0, k)) + sum(at(-k, 0), at(k, 0)); };
    const U8 x = at(0, 0);
    const I16 steepened =
        widen<6>(x) +
        steepening.change(
            widen<6>(x) - shift_left<3>(sum_at(1) + sum_at(2)), gain,
            multiply_q15(widen<6>(subtract_saturated(x, extreme(at, kDarker))), minus_share),
            multiply_q15(widen<6>(subtract_saturated(extreme(at, kLighter), x)), share));
    return bars.guarded(multiply_q15(steepened - widen<6>(original), scale), i);
  });
}

ACUTANCE_KERNEL inline void steepen_words_row(const StageRows& rows, const void* /*constants*/) {
  const blur::Column<2, std::int16_t> column(rows);
  const Steepening steepening(rows);
  const I16 gain = steepening_gain(rows);
  write_blocks(rows, [&](Index i) {
    return steepening([&](int down, int right) { return load_block(column[down] + i + right); },
                      gain);
  });
}

template <class T>
ACUTANCE_KERNEL void luma_reals_row(const StageRows& rows, const void* constants) {
  const auto& own = constants_of<Constants>(constants);
  move_to_words(samples<T>(rows.original), samples<std::int16_t>(rows.input[0]), own.luma(rows),
                own.strength, samples<T>(rows.output), static_cast<Index>(rows.count));
  bar_guard(rows).restore<T>(rows);
}

// A step before Matched puts the average of the frames so far in the samples' place.
template <class T, Finish kFinish>
ACUTANCE_KERNEL void average_row(const StageRows& rows, const void* constants) {
  const State& state = state_of(rows.state);
  const Reference& reference = state.references.luma;
  const auto& own = constants_of<Constants>(constants);
  const double strength = reference.has_frame ? averaging_strength(own.strength) : 0;
  const std::int16_t* average = reference.average_row(rows.y);
  if constexpr (std::is_integral_v<T>) {
    const I16 scale = splat(to_codes(strength));
    const std::int16_t* dither = state.tuning.dither[rows.y % 8];
    write_corrected<kFinish>(rows, [&](Index i, U8 x) {
      const I16 change = from_row_order(load_block(average + i)) - words_of(x);
      return multiply_q15(change + load_block(dither + (i % kCell)), scale);
    });
  } else {
    move_to_words(samples<T>(rows.input[0]), average, own.luma(rows), strength,
                  samples<T>(rows.output), static_cast<Index>(rows.count));
  }
}

// They give bytes from bytes, and otherwise words.
template <class T>
Stage* add_matched_stages(Stage* next, const Constants* constants) {
  using namespace matched;
  constexpr int kRadius = MatchedForm::kRadius;
  if constexpr (std::is_integral_v<T>) {
    *next++ = {tuned_fixed_row<fixed_across_row<3>, fixed_across_row<4>>, nullptr,
               Radius{kRadius, 0}, kLaneWords};
    *next++ = {tuned_fixed_row<fixed_down_row<3>, fixed_down_row<4>>, nullptr, Radius{0, kRadius},
               kWords};
    *next++ = {tuned_fixed_row<fixed_bends_row>, nullptr, Radius{2, 2}, kBends<T, std::int16_t>};
    *next++ = {tuned_fixed_row<fixed_row<Finish::add>>, nullptr, Radius{2, 2},
               kFinished<Finish::add>};
  } else {
    *next++ = {tuned_blur_row<T, blur::real_across_row<kRadius, T>>, nullptr, Radius{kRadius, 0},
               kReals<T>};
    *next++ = {tuned_blur_row<T, blur::real_down_row<kRadius, T>>, nullptr, Radius{0, kRadius},
               kReals<T>};
    *next++ = {tuned_real_row<T, real_bends_row<T>>, constants, Radius{2, 2}, kBends<T, T>};
    *next++ = {tuned_real_row<T, real_row<T>>, constants, Radius{2, 2}, kReals<T>};
    *next++ = {matched_words_row<T>, constants, Radius{}, kWords};
  }
  return next;
}

template <class T, Finish kFinish>
Stage* add_low_effort_stages(Stage* next, const Constants* constants) {
  next = add_matched_stages<T>(next, constants);
  if constexpr (std::is_integral_v<T>) {
    *next++ = {steepen_bytes_row<kFinish>, constants, Radius{2, 2}, kFinished<kFinish>};
  } else {
    *next++ = {steepen_words_row, nullptr, Radius{2, 2}, kWords};
    *next++ = {luma_reals_row<T>, constants, Radius{}, kReals<T>};
  }
  return next;
}

}  // namespace acutance::ACUTANCE_TIER::automatic
