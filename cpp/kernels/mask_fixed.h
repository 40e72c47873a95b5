// The mask in fixed point, for bytes, where that is sure to be within one code.
#pragma once

#include <cstdint>

#include "core/build.h"
#include "kernels/blur.h"
#include "kernels/mask_shaping.h"
#include "kernels/planning.h"
#include "kernels/rows.h"
#include "kernels/spaced_blur.h"

namespace acutance::ACUTANCE_TIER::mask {

// d and the threshold have 7 fraction bits. The gain is the amount over a power of two, which
// the amplified detail and the limit give up in fraction bits, and `to_whole` rounds away the rest.
// With no shaping, `to_whole` holds the amount too, to 8 fraction bits.
struct FixedConstants {
  Constants<std::int16_t> shape;
  std::int16_t to_whole;
  int spacing;
};

template <Shaping kShaping>
class Corrector {
 public:
  explicit Corrector(const FixedConstants& fixed)
      : shape_(fixed.shape), to_whole_(splat(fixed.to_whole)) {}

  I16 operator()(U8 x, I16 blurred) const {
    const I16 d = widen<7>(x) - blurred;
    return multiply_q15(kShaping == Shaping::none ? d : shape_(d), to_whole_);
  }

 private:
  Shaper<kShaping, std::int16_t> shape_;
  I16 to_whole_;
};

template <int kRadius, Shaping kShaping, Finish kFinish>
ACUTANCE_KERNEL void fixed_row(const StageRows& rows, const void* constants) {
  const auto& fixed = constants_of<FixedConstants>(constants);
  const blur::Kernel<kRadius, std::int16_t> kernel(fixed.shape.down);
  auto column = blur::words_down<kRadius>(rows);
  const Corrector<kShaping> correction(fixed);
  // By reference, GCC would keep the pointers of `column` in memory.
  write_corrected<kFinish>(rows, [&, column](Index i, U8 x) mutable {
    return correction(x, blur::fixed_words(kernel, column, i));
  });
}

template <Shaping kShaping, Finish kFinish>
ACUTANCE_KERNEL void spread_row(const StageRows& rows, const void* constants) {
  const auto& fixed = constants_of<FixedConstants>(constants);
  const spaced_blur::Spread<std::int16_t> spread(rows, fixed.spacing);
  const Corrector<kShaping> correction(fixed);
  write_corrected<kFinish>(rows, [&](Index i, U8 x) { return correction(x, spread(i)); });
}

// At least 1, so that the blur's own errors cannot overflow a word.
inline double error_gain(const Mask& settings) {
  return magnitude(settings.amount) > 1 ? magnitude(settings.amount) : 1;
}

// How much more error there could be, with results still within one code. Fixed point is used when
// that is positive, and flat areas are left alone.
ACUTANCE_PLANNING inline double spare_error(const Mask& settings) {
  if (!blur::is_mean(settings.across) || !blur::is_mean(settings.down)) return 0;
  double roundings = blur::rounding_error(settings.across) + blur::rounding_error(settings.down) +
                     (1 / blur::kFixedOne);
  double weights = blur::weight_error(settings.across) + blur::weight_error(settings.down);
  if (settings.spacing > 1) {
    if (!kHasFloatingPoint || settings.spacing > spaced_blur::kMostFixedSpacing) return 0;
    const spaced_blur::Gathering gathering(settings.spacing);
    roundings += blur::rounding_error(gathering.taps()) + (1 / blur::kFixedOne);
    weights += blur::weight_error(gathering.taps()) + (1 / blur::kFixedOne);
  }
  const double gain = error_gain(settings);
  const double flat = gain * roundings;
  const double settings_error = 3 / blur::kFixedOne;  // of the gain, threshold and limit
  return flat < 0.5 ? 1 - flat - (gain * (weights + settings_error)) : 0;
}

// What is spare buys speed: first one product for the amount, then short weights.
struct Precision {
  Shaping shaping;
  bool has_short_weights;

  Precision(const Mask& settings, double spare) : shaping(shaping_of(settings)) {
    const double coarse_error =
        magnitude(nearest_word(256 * settings.amount) - (256 * settings.amount));
    if (shaping == Shaping::none && coarse_error >= spare) shaping = Shaping::bounded;
    if (shaping == Shaping::none) spare -= coarse_error;
    const double short_error = error_gain(settings) * blur::short_weight_error(settings.across);
    has_short_weights = short_error < spare && short_error < 0.5;
  }
};

inline const FixedConstants* fixed_constants(const Mask& settings, Shaping shaping,
                                             Builder& builder) {
  const int scale = power_of_two_above(magnitude(settings.amount));
  return builder.keep(FixedConstants{
      {blur::fixed_weights(settings.down, builder), nearest_word(settings.amount / scale * 32768),
       nearest_word(settings.threshold * blur::kFixedOne),
       nearest_word(settings.limit * blur::kFixedOne / scale),
       settings.threshold_kind != Threshold::soft},
      nearest_word(shaping == Shaping::none ? 256 * settings.amount
                                            : 32768 / blur::kFixedOne * scale),
      settings.spacing});
}

template <Shaping kShaping, Finish kFinish>
ACUTANCE_PLANNING void build_whole(const Mask& settings, bool has_short_weights, Builder& builder) {
  const auto run = blur::for_radius<std::int16_t>(settings.down.radius, [](auto radius) {
    return &fixed_row<decltype(radius)::value, kShaping, kFinish>;
  });
  builder.set_stages<2>(
      {(has_short_weights ? blur::short_across : blur::fixed_across)(settings.across, builder),
       {run, fixed_constants(settings, kShaping, builder), Radius{0, settings.down.radius},
        kFinished<kFinish>}});
}

template <Shaping kShaping, Finish kFinish>
ACUTANCE_PLANNING void build_spread(const Mask& settings, Builder& builder) {
  using namespace spaced_blur;
  const Gathering gathering(settings.spacing);
  const auto kept = [&](const Taps& taps) {
    return builder.keep(blur::fixed_weights(taps, builder));
  };
  builder.set_spaced_stages(
      settings.spacing,
      {{bytes_down_row, kept(gathering.taps()), Radius{0, gathering.taps().radius}, kWords},
       {words_across_row, kept(settings.across), Radius{settings.across.radius, 0}, kWords},
       {words_down_row, kept(settings.down), Radius{0, settings.down.radius}, kWords},
       {spread_row<kShaping, kFinish>, fixed_constants(settings, kShaping, builder), Radius{0, 1},
        kFinished<kFinish>}});
}

ACUTANCE_PLANNING inline void build_fixed(const Mask& settings, double spare, Builder& builder) {
  const Precision precision(settings, spare);
  builder.in_fixed_point([&](auto finish) {
    for_shaping(precision.shaping, [&](auto shaping) {
      constexpr Shaping kShaping = decltype(shaping)::value;
      constexpr Finish kFinish = decltype(finish)::value;
      if (kHasFloatingPoint && settings.spacing > 1) {
        build_spread<kShaping, kFinish>(settings, builder);
      } else {
        build_whole<kShaping, kFinish>(settings, precision.has_short_weights, builder);
      }
    });
  });
}

}  // namespace acutance::ACUTANCE_TIER::mask
