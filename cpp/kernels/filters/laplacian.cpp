// The Laplacian stencil:
//
//   four neighbours    y = x + amount * (4x - their sum)
//   eight neighbours   y = x + amount * (8x - their sum) / 8
#include <cstdint>

#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::laplacian {
namespace {

// The gain is scale * fraction / 2^15.
struct FixedGain {
  std::int16_t scale;
  std::int16_t fraction;
};

// Up to here, z * scale is at most 2^14, and the fraction's error at most half a code.
constexpr double kMaxFixedAmount = 16;

FixedGain fixed_gain(double gain) {
  const int scale = power_of_two_above(gain);
  // Just under the gain, which sends exact halves toward zero. At amount 0.5 every second pixel
  // is such a tie, and rounding them all up would brighten the picture.
  const int fraction = gain > 0 ? ceiling(gain / scale * 32768) - 1 : 0;
  return {static_cast<std::int16_t>(scale), static_cast<std::int16_t>(fraction)};
}

template <int kNeighbours, bool kScales, Finish kFinish>
ACUTANCE_KERNEL void fixed_row(const StageRows& rows, const void* constants) {
  const I16 scale = splat(constants_of<FixedGain>(constants).scale);
  const I16 fraction = splat(constants_of<FixedGain>(constants).fraction);
  const auto at = [&](int down, int right) {
    return Walk(samples<std::uint8_t>(rows.input[down]) + (right * rows.step));
  };
  // In opposite pairs.
  Walk<std::uint8_t> around[] = {at(0, -1),  at(0, 1), at(-1, 0), at(1, 0),
                                 at(-1, -1), at(1, 1), at(-1, 1), at(1, -1)};

  write_corrected<kFinish>(rows, [&](Index i, U8 x) {
    const auto pair = [&](int first) { return sum(around[first](i), around[first + 1](i)); };
    const I16 cross = pair(0) + pair(2);
    const I16 z = kNeighbours == 4 ? widen<2>(x) - cross : widen<3>(x) - cross - pair(4) - pair(6);
    return multiply_q15(kScales ? z * scale : z, fraction);
  });
}

template <int kNeighbours, class T>
ACUTANCE_KERNEL void real_row(const StageRows& rows, const void* constants) {
  const Real<T> gain = splat(constants_of<T>(constants));
  const T* above = samples<T>(rows.input[-1]);
  const T* level = samples<T>(rows.input[0]);
  const T* below = samples<T>(rows.input[1]);
  const Index step = rows.step;

  write_reals<T>(rows, [&](Index i) {
    const auto sides = [&](const T* row) { return load(row + i - step) + load(row + i + step); };
    // Summed in pairs, which is exact on a flat area.
    Real<T> around = sides(level) + (load(above + i) + load(below + i));
    if constexpr (kNeighbours == 8) around = around + (sides(above) + sides(below));
    const Real<T> x = load(level + i);
    return x + (gain * ((splat(T{kNeighbours}) * x) - around));
  });
}

template <int kNeighbours>
ACUTANCE_PLANNING void build(const Laplacian& settings, Builder& builder) {
  const double gain = kNeighbours == 4 ? settings.amount : settings.amount / 8;

  // Between passes, values outgrow 16 bits.
  if (builder.has_bytes() && settings.passes == 1 && settings.amount <= kMaxFixedAmount) {
    builder.in_fixed_point([&](auto finish) {
      constexpr Finish kFinish = decltype(finish)::value;
      const auto run =
          gain > 1 ? fixed_row<kNeighbours, true, kFinish> : fixed_row<kNeighbours, false, kFinish>;
      builder.set_stage({run, builder.keep(fixed_gain(gain)), Radius{1, 1}, kFinished<kFinish>});
    });
    return;
  }

  double roundings = 2.0 * settings.passes;
  for (int i = 0; i < settings.passes; ++i) roundings *= 1 + (2 * kNeighbours * gain);
  builder.in_floating_point(roundings, [&](auto type) {
    using T = typename decltype(type)::type;
    const T* kept = builder.keep(static_cast<T>(gain));
    Stage passes[kMaxPasses];
    for (Stage& pass : passes) pass = {real_row<kNeighbours, T>, kept, Radius{1, 1}, kReals<T>};
    builder.set_stages(passes, passes + settings.passes);
  });
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::laplacian

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Laplacian& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::laplacian;
  (settings.neighbours == 4 ? build<4> : build<8>)(settings, builder);
}
