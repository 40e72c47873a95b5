// Calms the noise of colour, which would stand out once luma is clean. Across and then down:
//
//   y = x + the mean, over its neighbours, of d max(1 - (d / threshold)^2, 0)
//
// with d a neighbour less x. So colours further apart than the threshold never mix.
#pragma once

#include <cstddef>

#include "core/plan.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/patches.h"
#include "kernels/auto/temporal/recall.h"
#include "kernels/blur.h"
#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The variance about a sloping plane, of one channel of a patch.
inline float roughness_of(const float (&rows)[kPatch][2 * kPatch], Index first, Index step) {
  constexpr float kMiddle = (kPatch - 1) / 2.0F;
  constexpr float kMoment = kPatch * kPatch * ((kPatch * kPatch) - 1) / 12.0F;
  float total = 0;
  float squares = 0;
  float across = 0;
  float down = 0;
  for (int y = 0; y < kPatch; ++y) {
    for (int x = 0; x < kPatch; ++x) {
      const float value = rows[y][first + (x * step)] - rows[0][first];
      total += value;
      squares += value * value;
      across += value * (static_cast<float>(x) - kMiddle);
      down += value * (static_cast<float>(y) - kMiddle);
    }
  }
  const float plane =
      (total * total / (kPatch * kPatch)) + (((across * across) + (down * down)) / kMoment);
  return bounded(squares - plane, 0.0F, 1e9F) / ((kPatch * kPatch) - 3);
}

// In codes, from the calmer of some patches from all over the frame. `step` is the calming's own.
inline float colour_noise(const Observation& frame, const Step& step) {
  constexpr int kEachWay = 9;
  constexpr int kCount = kEachWay * kEachWay;
  const auto width = static_cast<int>(step.tracks[0].count / step.tracks[0].step);
  const int height = frame.geometry->planes[step.tracks[0].plane].height;
  if (width < kPatch || height < kPatch) return 0;
  const auto place = [](int index, int pixels) {
    return static_cast<int>(std::int64_t{pixels - kPatch} * ((2 * index) + 1) / kEachWay / 2);
  };

  float sorted[kCount];
  for (int i = 0; i < kCount; ++i) {
    float variance = 0;
    for (const Track* track = step.tracks; track != step.tracks + step.track_count; ++track) {
      const Reader reader(frame, step, *track);
      float rows[kPatch][2 * kPatch];
      for (int y = 0; y < kPatch; ++y) {
        reader.read(place(i % kEachWay, width), place(i / kEachWay, height) + y, kPatch, rows[y]);
      }
      for (Index k = 0; k < track->step; ++k) variance += roughness_of(rows, k, track->step) / 2;
    }
    int at = i;
    for (; at > 0 && sorted[at - 1] > variance; --at) sorted[at] = sorted[at - 1];
    sorted[at] = variance;
  }
  return root_of(sorted[kCount / 3]);
}

inline bool is_colour_calm(const std::byte* learnt) {
  return learnt_of(learnt).colour_threshold == 0;
}

// sample_at(k) gives the samples at signed distance k.
template <int kRadius, class T>
class Calmer {
 public:
  explicit Calmer(const StageRows& rows) {
    const T threshold = learnt_of(rows.learnt).colour_threshold;
    inverse_square_ = splat(threshold > 0 ? 1 / (threshold * threshold) : 0);
    share_ = splat(threshold > 0 ? T{1} / ((2 * kRadius) + 1) : 0);
  }

  template <class SampleAt>
  Real<T> operator()(SampleAt sample_at) const {
    const Real<T> x = sample_at(0);
    const auto pull = [&](int k) {
      const Real<T> d = sample_at(k) - x;
      return d * max(splat(T{1}) - (d * d * inverse_square_), splat(T{0}));
    };
    Real<T> total = splat(T{0});
    for_each<kRadius>([&](int k) { total = total + (pull(-k - 1) + pull(k + 1)); });
    return x + (share_ * total);
  }

 private:
  Real<T> inverse_square_{}, share_{};
};

template <int kRadius, class T>
ACUTANCE_KERNEL void calm_across_row(const StageRows& rows, const void* /*constants*/) {
  const Calmer<kRadius, T> calmed(rows);
  const T* row = samples<T>(rows.input[0]);
  const Index step = rows.step;
  write_reals<T>(
      rows, [&](Index i) { return calmed([&](int k) { return load(row + i + (k * step)); }); });
}

template <int kRadius, class T>
ACUTANCE_KERNEL void calm_down_row(const StageRows& rows, const void* constants) {
  const Calmer<kRadius, T> calmed(rows);
  const blur::Column<kRadius, T> column(rows);
  const Real<T> strength = splat(constants_of<T>(constants));
  const T* original = samples<T>(rows.original);
  write_reals<T>(rows, [&](Index i) {
    const Real<T> x = load(original + i);
    return x + (strength * (calmed([&](int k) { return load(column[k] + i); }) - x));
  });
}

// In linear light, YUV's chroma no longer shares a scale with the luma that its noise is judged by.
inline bool calms_colour(const Auto& settings, const Format& format) {
  const bool is_rgb = format.layout == Layout::rgb || format.layout == Layout::rgba;
  return settings.effort != Effort::low && format.layout != Layout::grey &&
         (is_rgb || settings.light == Light::encoded);
}

ACUTANCE_PLANNING inline void build_calming(const Auto& settings, Builder& builder) {
  builder.start_step(Part::colour);
  builder.rests_while(is_colour_calm);
  // Subsampled colour has its noise in smaller clumps.
  const Layout layout = builder.format().layout;
  const bool is_small = layout == Layout::nv12 || layout == Layout::i420;
  builder.in_floating_point(16, [&](auto type) {
    using T = typename decltype(type)::type;
    const int radius = is_small ? 3 : 4;
    Stage stages[3];
    Stage* next = stages;
    if (settings.averages()) *next++ = recalling_colour<T>(builder);
    *next++ = {is_small ? calm_across_row<3, T> : calm_across_row<4, T>, nullptr, Radius{radius, 0},
               kReals<T>};
    *next++ = {is_small ? calm_down_row<3, T> : calm_down_row<4, T>,
               builder.keep(static_cast<T>(settings.strength)), Radius{0, radius}, kReals<T>};
    builder.set_stages(stages, next);
  });
}

}  // namespace acutance::ACUTANCE_TIER::automatic
