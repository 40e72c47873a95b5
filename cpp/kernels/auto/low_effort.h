// Matched's stages, with constants that come from the history and not from the plan.
#pragma once

#include <cstdint>
#include <type_traits>

#include "core/matched_form.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/words.h"
#include "kernels/blur.h"
#include "kernels/matched.h"

namespace acutance::ACUTANCE_TIER::automatic {

// `strength` is at most 1.
inline void set_matched(double blur, double noise, double strength, Learnt& learnt) {
  blur = bounded(blur, 0.0, kMaxMatchedBlur);
  // For a very clean picture the gains can outgrow words. Those for more noise are lower.
  for (;; noise = (1.2 * noise) + 0.1) {
    learnt.form = matched_form(blur, bounded(noise, 0.0, kMaxMatchedNoise));
    const matched::Scales scales(learnt.form, strength);
    if (scales.will_do() || noise >= kMaxMatchedNoise) {
      learnt.fixed = scales.constants();
      learnt.matched_strength = strength;
      return;
    }
  }
}

template <RowFunction kNarrow, RowFunction kWide = kNarrow>
void learnt_fixed_row(const StageRows& rows, const void* /*constants*/) {
  const Learnt& learnt = learnt_of(rows.learnt);
  (matched::radius_of(learnt.form) == 3 ? kNarrow : kWide)(rows, &learnt.fixed);
}

template <class T, RowFunction kRun>
void learnt_blur_row(const StageRows& rows, const void* /*constants*/) {
  const matched::Kernel kernel(learnt_of(rows.learnt).form);
  T taps[MatchedForm::kRadius + 1] = {1};
  for (int i = 1; i <= MatchedForm::kRadius; ++i) taps[i] = static_cast<T>(kernel[i]);
  const blur::Weights<T> weights{taps, MatchedForm::kRadius};
  kRun(rows, &weights);
}

template <class T, RowFunction kRun>
void learnt_real_row(const StageRows& rows, const void* constants) {
  const Learnt& learnt = learnt_of(rows.learnt);
  const double level_scale = kWordsToACode / constants_of<Scaling>(constants).words_to_a_sample;
  const auto real = matched::real_constants<T>(learnt.form, learnt.matched_strength, level_scale);
  kRun(rows, &real);
}

// From loaded bytes to bytes, or from other samples to words.
template <class T>
Stage* add_matched_stages(Stage* next, const Scaling* scaling) {
  using namespace matched;
  constexpr int kRadius = MatchedForm::kRadius;
  if constexpr (std::is_integral_v<T>) {
    *next++ = {learnt_fixed_row<fixed_across_row<3>, fixed_across_row<4>>, nullptr,
               Radius{kRadius, 0}, kLaneWords};
    *next++ = {learnt_fixed_row<fixed_down_row<3>, fixed_down_row<4>>, nullptr, Radius{0, kRadius},
               kWords};
    *next++ = {learnt_fixed_row<fixed_bends_row>, nullptr, Radius{2, 2}, kBends<T, std::int16_t>};
    *next++ = {learnt_fixed_row<fixed_row<Finish::add>>, nullptr, Radius{2, 2},
               kFinished<Finish::add>};
  } else {
    *next++ = {learnt_blur_row<T, blur::real_across_row<kRadius, T>>, nullptr, Radius{kRadius, 0},
               kReals<T>};
    *next++ = {learnt_blur_row<T, blur::real_down_row<kRadius, T>>, nullptr, Radius{0, kRadius},
               kReals<T>};
    *next++ = {learnt_real_row<T, real_bends_row<T>>, scaling, Radius{2, 2}, kBends<T, T>};
    *next++ = {learnt_real_row<T, real_row<T>>, scaling, Radius{2, 2}, kReals<T>};
    *next++ = {words_row<T>, scaling, Radius{}, kWords};
  }
  return next;
}

}  // namespace acutance::ACUTANCE_TIER::automatic
