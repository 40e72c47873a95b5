// The unsharp mask, with a Gaussian or any other separable blur:
//
//   d = x - blur(x)
//   y = x + clamp(amount * thresholded(d), -limit, limit)
//
// The first stage blurs across. The second blurs down and applies the formula.
// This file has floating point, and kernels/mask_fixed.h the rest.
#include <cstdint>

#include "core/gaussian.h"
#include "kernels/blur.h"
#include "kernels/mask_fixed.h"
#include "kernels/mask_shaping.h"
#include "kernels/planning.h"
#include "kernels/rows.h"
#include "kernels/spaced_blur.h"

namespace acutance::ACUTANCE_TIER::mask {
namespace {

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
[[maybe_unused]] ACUTANCE_KERNEL void rounded_row(const StageRows& rows, const void* constants) {
  const auto& settings = constants_of<Constants<double>>(constants);
  const blur::Kernel<blur::kAnyRadius, double> kernel(settings.down);
  const blur::Column<blur::kAnyRadius, double> column(rows);
  const Shaper<Shaping::bounded, double> shape(settings);
  const Real<double> past_the_tie = splat(0x1p-36);
  const Real<double> shifter = splat(0x1.8p52);  // adding it leaves no room for fraction bits
  const auto* original = samples<double>(rows.original);

  write_reals<double>(rows, [&](Index i) {
    const Real<double> x = load(original + i);
    const Real<double> blurred = blur::real_down(kernel, column, i);
    return x + shape(x - ((blurred + past_the_tie + shifter) - shifter));
  });
}

bool rounds_blur(const Mask& settings, const Builder& builder) {
  return builder.has_bytes() && settings.threshold_kind == Threshold::hard_on_rounded;
}

template <class T>
Constants<T> real_constants(const Mask& settings, Builder& builder) {
  const auto level = [&](double value) {
    constexpr double kLargestFloat = 3e38;
    value *= builder.level_scale();
    return static_cast<T>(value < kLargestFloat ? value : kNoLimit);
  };
  return {blur::real_weights<T>(settings.down, builder), static_cast<T>(settings.amount),
          level(settings.threshold), level(settings.limit),
          settings.threshold_kind != Threshold::soft};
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
  return {run, builder.keep(constants), Radius{0, settings.down.radius}, kReals<T>};
}

template <class T>
ACUTANCE_PLANNING void build_spaced(const Mask& settings, Builder& builder) {
  const SpacedConstants<T> constants{real_constants<T>(settings, builder), settings.spacing};
  const auto run = for_shaping(
      shaping_of(settings), [](auto shaping) { return &spaced_row<decltype(shaping)::value, T>; });
  builder.set_spaced_stages(settings.spacing,
                            {spaced_blur::gather<T>(settings.spacing, builder),
                             blur::real_across<T>(settings.across, builder),
                             blur::real_down(constants.shape.down, builder),
                             {run, builder.keep(constants), Radius{0, 1}, kReals<T>}});
}

// How far the taps can enlarge a value: 1 for a weighted mean.
double largest_gain(const Taps& taps) {
  double gain = magnitude(taps.weights[0]);
  for (int i = 1; i <= taps.radius; ++i) gain += 2 * magnitude(taps.weights[i]);
  return gain > 1 ? gain : 1;
}

ACUTANCE_PLANNING void build(Mask settings, Builder& builder) {
  if (settings.output == MaskOutput::blurred) {
    // x - d is the blur, which is how fixed point makes it.
    settings.amount = -1;
    settings.threshold = 0;
    settings.threshold_kind = Threshold::soft;
    settings.limit = kNoLimit;
  }
  const bool exact = rounds_blur(settings, builder);
  if (const double spare = !exact && builder.has_bytes() ? spare_error(settings) : 0; spare > 0) {
    build_fixed(settings, spare, builder);
    return;
  }
  if (settings.spacing > 1) {
    // Beside the approximation, rounding is nothing.
    builder.in_floating_point(
        0, [&](auto type) { build_spaced<typename decltype(type)::type>(settings, builder); });
    return;
  }

  const double roundings = (settings.across.radius + settings.down.radius + 12) *
                           largest_gain(settings.across) * largest_gain(settings.down) *
                           magnitude(settings.amount);
  builder.in_floating_point(exact ? kNoLimit : roundings, [&](auto type) {
    using T = typename decltype(type)::type;
    builder.set_stages<2>(
        {blur::real_across<T>(settings.across, builder), real_stage<T>(settings, builder)});
  });
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::mask

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Mask& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::mask;
  build(settings, builder);
}

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Gaussian& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::mask;
  // Beyond a sigma of 4 it takes floating point, and its taps down are spaced and few.
  constexpr int kWidest = kHasFloatingPoint ? kMaxRadius : 12;
  constexpr int kWidestDown = 12;
  if (gaussian_radius(settings.sigma) > kWidest) return;
  double across[kWidest + 1];
  double down[kWidestDown + 1];
  Mask mask{gaussian_taps(settings.sigma, across), spaced_gaussian_taps(settings.sigma, down),
            settings.amount, settings.threshold};
  mask.limit = settings.limit;
  mask.spacing = gaussian_spacing(settings.sigma);
  build(mask, builder);
}
