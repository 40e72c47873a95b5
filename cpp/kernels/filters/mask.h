// The unsharp mask, with any separable blur:
//
//   d = x - blur(x)
//   y = x + clamp(amount * thresholded(d), -limit, limit)
//
// The first stage blurs across. The second blurs down and applies the formula.
#pragma once

#include <cstdint>

#include "kernels/blur.h"
#include "kernels/builder.h"
#include "kernels/rows.h"
#include "kernels/spaced_blur.h"

namespace acutance::ACUTANCE_TIER::mask {

// What is done to the detail besides scaling it. Both thresholds come with the limit.
enum class Shaping : std::uint8_t { none, soft, hard };

inline Shaping shaping_of(const Mask& settings) {
  if (settings.threshold == 0 && settings.limit == kNoLimit) return Shaping::none;
  return settings.threshold_kind == Threshold::soft ? Shaping::soft : Shaping::hard;
}

template <class Choose>
auto for_shaping(Shaping shaping, Choose choose) {
  if (shaping == Shaping::none) return choose(Constant<Shaping::none>{});
  if (shaping == Shaping::soft) return choose(Constant<Shaping::soft>{});
  return choose(Constant<Shaping::hard>{});
}

template <class T>
struct Constants {
  blur::Weights<T> down;
  T gain;
  T threshold;
  T limit;
};

template <Shaping kShaping, class T>
class Shaper {
  using Vector = decltype(splat(T{}));

 public:
  explicit Shaper(const Constants<T>& constants)
      : gain_(splat(constants.gain)),
        threshold_(splat(constants.threshold)),
        minus_threshold_(splat(static_cast<T>(-constants.threshold))),
        limit_(splat(constants.limit)),
        minus_limit_(splat(static_cast<T>(-constants.limit))) {}

  Vector operator()(Vector d) const {
    if constexpr (kShaping == Shaping::none) return amplified(d);
    if constexpr (kShaping == Shaping::soft) d = d - min(max(d, minus_threshold_), threshold_);
    if constexpr (kShaping == Shaping::hard) d = zero_within(d, threshold_);
    return min(max(amplified(d), minus_limit_), limit_);
  }

 private:
  [[nodiscard]] Vector amplified(Vector d) const {
    if constexpr (std::is_integral_v<T>) {
      return multiply_q15(d, gain_);
    } else {
      return d * gain_;
    }
  }

  Vector gain_, threshold_, minus_threshold_, limit_, minus_limit_;
};

// d and the threshold have 7 fraction bits. The gain is the amount over a power of two, which
// the amplified detail and the limit give up in fraction bits, and `to_whole` rounds away the rest.
// With no shaping, `to_whole` holds the amount too, to 8 fraction bits.
struct FixedConstants {
  Constants<std::int16_t> shape;
  std::int16_t to_whole;
};

template <int kRadius, Shaping kShaping, Finish kFinish>
ACUTANCE_KERNEL void fixed_row(const StageRows& rows, const void* constants) {
  const auto& fixed = constants_of<FixedConstants>(constants);
  const blur::Kernel<kRadius, std::int16_t> kernel(fixed.shape.down);
  auto column =
      blur::walks<kRadius>([input = rows.input](int k) { return samples<std::int16_t>(input[k]); });
  const Shaper<kShaping, std::int16_t> shape(fixed.shape);
  const I16 to_whole = splat(fixed.to_whole);

  // By reference, GCC would keep the pointers of `column` in memory.
  write_corrected<kFinish>(rows, [&, column](Index i, U8 x) mutable {
    const I16 d = widen<7>(x) - blur::fixed_down(kernel, column, i);
    return multiply_q15(kShaping == Shaping::none ? d : shape(d), to_whole);
  });
}

template <int kRadius, Shaping kShaping, class T>
ACUTANCE_KERNEL void real_row(const StageRows& rows, const void* constants) {
  const blur::Kernel<kRadius, T> kernel(constants_of<Constants<T>>(constants).down);
  const blur::Column<kRadius, T> column(rows);
  const Shaper<kShaping, T> shape(constants_of<Constants<T>>(constants));
  const T* original = samples<T>(rows.original);

  write_reals<T>(rows, [&](Index i) {
    const Real<T> x = load(original + i);
    return x + shape(x - blur::real_down(kernel, column, i));
  });
}

template <class T>
struct SpacedConstants {
  Constants<T> shape;
  int spacing;
};

template <Shaping kShaping, class T>
ACUTANCE_KERNEL void spaced_row(const StageRows& rows, const void* constants) {
  const spaced_blur::Spread<T> blurred(rows, constants_of<SpacedConstants<T>>(constants).spacing);
  const Shaper<kShaping, T> shape(constants_of<SpacedConstants<T>>(constants).shape);
  const T* original = samples<T>(rows.original);

  write_reals<T>(rows, [&](Index i) {
    const Real<T> x = load(original + i);
    return x + shape(x - blurred(i));
  });
}

// Doubles hold a binomial blur of bytes exactly, so its ties are met as an integer program's are.
ACUTANCE_KERNEL inline void rounded_row(const StageRows& rows, const void* constants) {
  const auto& settings = constants_of<Constants<double>>(constants);
  const blur::Kernel<blur::kAnyRadius, double> kernel(settings.down);
  const blur::Column<blur::kAnyRadius, double> column(rows);
  const Shaper<Shaping::hard, double> shape(settings);
  const Real<double> past_the_tie = splat(0x1p-36);
  const Real<double> shifter = splat(0x1.8p52);  // adding it leaves no room for fraction bits
  const auto* original = samples<double>(rows.original);

  write_reals<double>(rows, [&](Index i) {
    const Real<double> x = load(original + i);
    const Real<double> blurred = blur::real_down(kernel, column, i);
    return x + shape(x - ((blurred + past_the_tie + shifter) - shifter));
  });
}

inline bool rounds_blur(const Mask& settings, const Builder& builder) {
  return builder.has_bytes() && settings.threshold_kind == Threshold::hard_on_rounded;
}

// At least 1, so that the blur's own errors cannot overflow a word.
inline double error_gain(const Mask& settings) {
  return magnitude(settings.amount) > 1 ? magnitude(settings.amount) : 1;
}

// How much more error there could be, with results still within one code. Fixed point is used when
// that is positive, and flat areas are left alone.
inline double spare_error(const Mask& settings) {
  if (!blur::is_mean(settings.across) || !blur::is_mean(settings.down)) return 0;
  const double gain = error_gain(settings);
  const double flat = gain * (blur::rounding_error(settings.across) +
                              blur::rounding_error(settings.down) + (1 / blur::kFixedOne));
  const double weights = blur::weight_error(settings.across) + blur::weight_error(settings.down);
  const double settings_error = 3 / blur::kFixedOne;  // of the gain, threshold and limit
  return flat < 0.5 ? 1 - flat - (gain * (weights + settings_error)) : 0;
}

inline void build_fixed(const Mask& settings, Builder& builder) {
  // What is spare buys speed: first one product for the amount, then short weights.
  const std::int16_t coarse_amount = nearest_word(256 * settings.amount);
  const double coarse_error = magnitude(coarse_amount - (256 * settings.amount));
  double spare = spare_error(settings);
  Shaping shaping = shaping_of(settings);
  if (shaping == Shaping::none && coarse_error >= spare) shaping = Shaping::soft;
  if (shaping == Shaping::none) spare -= coarse_error;
  const double short_error = error_gain(settings) * blur::short_weight_error(settings.across);
  const bool is_short = short_error < spare && short_error < 0.5;

  const int scale = power_of_two_above(magnitude(settings.amount));
  const FixedConstants constants{
      {blur::fixed_weights(settings.down, builder), nearest_word(settings.amount / scale * 32768),
       nearest_word(settings.threshold * blur::kFixedOne),
       nearest_word(settings.limit * blur::kFixedOne / scale)},
      shaping == Shaping::none ? coarse_amount : nearest_word(32768 / blur::kFixedOne * scale)};

  builder.in_fixed_point([&](auto finish) {
    const auto run = blur::for_radius<std::int16_t>(settings.down.radius, [&](auto radius) {
      return for_shaping(shaping, [](auto chosen) {
        return &fixed_row<decltype(radius)::value, decltype(chosen)::value,
                          decltype(finish)::value>;
      });
    });
    builder.set_stages<2>(
        {(is_short ? blur::short_across : blur::fixed_across)(settings.across, builder),
         {run, builder.keep(constants), 0, settings.down.radius,
          kFinishedBytes<decltype(finish)::value>}});
  });
}

template <class T>
Constants<T> real_constants(const Mask& settings, Builder& builder) {
  const auto level = [&](double value) {
    constexpr double kLargestFloat = 3e38;
    value *= builder.level_scale();
    return static_cast<T>(value < kLargestFloat ? value : kNoLimit);
  };
  return {blur::real_weights<T>(settings.down, builder), static_cast<T>(settings.amount),
          level(settings.threshold), level(settings.limit)};
}

template <class T>
Stage real_stage(const Mask& settings, Builder& builder) {
  const Constants<T> constants = real_constants<T>(settings, builder);
  if (settings.output == MaskOutput::blurred) return blur::real_down(constants.down, builder);

  auto run = blur::for_radius<T>(settings.down.radius, [&](auto radius) {
    return for_shaping(shaping_of(settings), [](auto shaping) {
      return &real_row<decltype(radius)::value, decltype(shaping)::value, T>;
    });
  });
  if (rounds_blur(settings, builder)) run = rounded_row;
  return {run, builder.keep(constants), 0, settings.down.radius, sizeof(T)};
}

template <class T>
void build_spaced(const Mask& settings, Builder& builder) {
  const SpacedConstants<T> constants{real_constants<T>(settings, builder), settings.spacing};
  const auto run = for_shaping(
      shaping_of(settings), [](auto shaping) { return &spaced_row<decltype(shaping)::value, T>; });
  builder.set_spaced_stages<4>(settings.spacing, {spaced_blur::gather<T>(settings.spacing, builder),
                                                  blur::real_across<T>(settings.across, builder),
                                                  blur::real_down(constants.shape.down, builder),
                                                  {run, builder.keep(constants), 0, 1, sizeof(T)}});
}

// How far the taps can enlarge a value: 1 for a weighted mean.
inline double largest_gain(const Taps& taps) {
  double gain = magnitude(taps.weights[0]);
  for (int i = 1; i <= taps.radius; ++i) gain += 2 * magnitude(taps.weights[i]);
  return gain > 1 ? gain : 1;
}

}  // namespace acutance::ACUTANCE_TIER::mask

namespace acutance::ACUTANCE_TIER {

inline void build(Mask settings, Builder& builder) {
  if (settings.output == MaskOutput::blurred) {
    // x - d is the blur, which is how fixed point makes it.
    settings.amount = -1;
    settings.threshold = 0;
    settings.threshold_kind = Threshold::soft;
    settings.limit = kNoLimit;
  }
  if (settings.spacing > 1) {
    // Beside the approximation, rounding is nothing.
    builder.in_floating_point(0, [&](auto type) {
      mask::build_spaced<typename decltype(type)::type>(settings, builder);
    });
    return;
  }
  const bool exact = mask::rounds_blur(settings, builder);
  if (!exact && builder.has_bytes() && mask::spare_error(settings) > 0) {
    mask::build_fixed(settings, builder);
    return;
  }

  const double roundings = (settings.across.radius + settings.down.radius + 12) *
                           mask::largest_gain(settings.across) * mask::largest_gain(settings.down) *
                           magnitude(settings.amount);
  builder.in_floating_point(exact ? kNoLimit : roundings, [&](auto type) {
    using T = typename decltype(type)::type;
    builder.set_stages<2>(
        {blur::real_across<T>(settings.across, builder), mask::real_stage<T>(settings, builder)});
  });
}

}  // namespace acutance::ACUTANCE_TIER
