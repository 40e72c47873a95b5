// Matched: undoes a known blur where there is detail, and calms the noise where there is none.
//
//   p = x, filtered across and down with the form's taps
//
// Then on each axis, with d1 and d2 being p less the mean of its two neighbours 1 and 2 away:
//
//   b = d1 + outer * d2
//   a = |b| / level
//   e = the mean of min(a, 1) around the pixel
//   g = calm + (busy - calm) * min(max(2e - 0.4, a / 6), 1)
//
//   y = x + strength * (p - x + the sum of b g over the axes)
//
// Two stages make p. The third makes each axis's activity, as a plane, and carries p - x and the
// two b along. The fourth applies the gains.
#pragma once

#include <cstdint>

#include "core/matched_form.h"
#include "kernels/blur.h"
#include "kernels/matched_scales.h"
#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::matched {

inline constexpr int kAxes = 2;
inline constexpr int kCarried = 1 + kAxes;  // blocks for each block of samples

inline int radius_of(const MatchedForm& form) { return form.taps[3] == 0 ? 3 : 4; }

// The four nearest neighbours count twice, and the eight a knight's move away once.
// `both` joins two samples, or two of its results; `twice` and `once` are those two groups'.
template <class T, class Both, class Join>
auto around(const blur::Column<2, T>& rows, Index i, Index step, Both both, Join join) {
  const auto opposite = [&](int down, int right) {
    return both(load(rows[down] + i + (right * step)), load(rows[-down] + i - (right * step)));
  };
  return join(both(opposite(0, 1), opposite(1, 0)),
              both(both(opposite(1, 2), opposite(1, -2)), both(opposite(2, 1), opposite(2, -1))));
}

// Fixed point: see kernels/matched_scales.h.

template <int kRadius>
ACUTANCE_KERNEL void fixed_across_row(const StageRows& rows, const void* constants) {
  const auto& fixed = constants_of<FixedConstants>(constants);
  const blur::Kernel<kRadius, std::int16_t> kernel({fixed.across, kRadius});
  const I16 grey = splat(fixed.grey);
  const auto* row = samples<std::uint8_t>(rows.input[0]);
  with_step(rows, [&](Index step) {
    write_blocks(rows, [&](Index i) { return blur::fixed_along(kernel, row + i, step) - grey; });
  });
}

template <int kRadius>
ACUTANCE_KERNEL void fixed_down_row(const StageRows& rows, const void* constants) {
  const blur::Kernel<kRadius, std::int16_t> kernel(
      {constants_of<FixedConstants>(constants).down, kRadius});
  const blur::Column<kRadius, std::int16_t> column(rows);
  write_blocks(rows, [&](Index i) {
    I16 p = splat(kUnsigned);
    for (int k = 0; k <= kRadius; ++k) {
      p = p + multiply_q15(load_block(column[-k] + i) + load_block(column[k] + i), kernel[k]);
    }
    return to_row_order(p);
  });
}

ACUTANCE_KERNEL inline void fixed_bends_row(const StageRows& rows, const void* constants) {
  const auto& fixed = constants_of<FixedConstants>(constants);
  const I16 outer = splat(fixed.outer);
  const I16 level = splat(fixed.level);
  const I16 level_scale = splat(fixed.level_scale);
  const I16 level_fraction = splat(fixed.level_fraction);
  const I16 unit = splat(fixed.unit);
  const I16 black = splat(kUnsigned) - splat(fixed.grey);
  const blur::Column<2, std::int16_t> column(rows);
  const auto* original = samples<std::uint8_t>(rows.original);
  auto* activity = samples<std::uint8_t>(rows.output);
  const Index plane = rows.output_plane;
  auto* carried = samples<std::int16_t>(rows.output + (kAxes * plane));

  with_step(rows, [&](Index step) {
    for_blocks<kLanes>(rows, [&](Index i) {
      const I16 p = load_block(column[0] + i);
      const I16 x = multiply_q15(widen<7>(load(original + i)), unit);
      store_block(carried + (kCarried * i), from_row_order(p) - black - x);
      for (int axis = 0; axis < kAxes; ++axis) {
        const auto at = [&](int k) {
          return load_block(column[k * axis] + i + (k * step * (1 - axis)));
        };
        const I16 b = from_row_order((p - average_up(at(-1), at(1))) +
                                     multiply_q15(p - average_up(at(-2), at(2)), outer));
        store_block(carried + (kCarried * i) + ((1 + axis) * kLanes), b);
        const I16 share = multiply_q15(min(magnitude(b), level) * level_scale, level_fraction);
        store(activity + (axis * plane) + i, narrow_saturated(share));
      }
    });
  });
}

template <Finish kFinish>
ACUTANCE_KERNEL void fixed_row(const StageRows& rows, const void* constants) {
  const auto& fixed = constants_of<FixedConstants>(constants);
  const I16 one = splat(fixed.one);
  const I16 calm = splat(fixed.calm);
  const I16 rise = splat(fixed.rise);
  const I16 alone = splat(fixed.alone);
  const I16 to_whole = splat(fixed.to_whole);
  // Activity runs to 255. Its four roundings up add one, on average.
  const I16 onset = splat(std::int16_t{51 + 1});
  const I16 open = splat(std::int16_t{127});
  const blur::Column<2, std::uint8_t> activity(rows);
  const Index plane = rows.input_plane;
  const auto* carried = samples<std::int16_t>(rows.input[0] + (kAxes * plane));

  with_step(rows, [&](Index step) {
    write_corrected<kFinish>(rows, [&](Index i, U8 /*x*/) {
      I16 total = multiply_q15(load_block(carried + (kCarried * i)), one);
      for (int axis = 0; axis < kAxes; ++axis) {
        const auto mean = [](U8 a, U8 b) { return average_up(a, b); };
        const U8 e = around(activity, (axis * plane) + i, step, mean, mean);
        const I16 b = load_block(carried + (kCarried * i) + ((1 + axis) * kLanes));
        const I16 gate = min(max(widen(e) - onset, multiply_q15(magnitude(b), alone)), open);
        total = total + multiply_q15(b, calm + multiply_q15(shift_left<8>(gate), rise));
      }
      return multiply_q15(total, to_whole);
    });
  });
}

// Floating point.

template <class T>
struct RealConstants {
  T outer;
  T inverse_level;
  T calm;
  T rise;  // busy - calm
  T strength;
};

template <class T>
RealConstants<T> real_constants(const MatchedForm& form, double strength, double level_scale) {
  return {static_cast<T>(form.outer), static_cast<T>(1 / (form.level * level_scale)),
          static_cast<T>(form.calm), static_cast<T>(form.busy - form.calm),
          static_cast<T>(strength)};
}

template <class T>
ACUTANCE_KERNEL void real_bends_row(const StageRows& rows, const void* constants) {
  const Real<T> outer = splat(constants_of<RealConstants<T>>(constants).outer);
  const Real<T> inverse_level = splat(constants_of<RealConstants<T>>(constants).inverse_level);
  const blur::Column<2, T> column(rows);
  const T* original = samples<T>(rows.original);
  T* activity = samples<T>(rows.output);
  const Index plane = rows.output_plane / Index{sizeof(T)};
  T* carried = activity + (kAxes * plane);
  const Index step = rows.step;

  for_blocks<kRealLanes<T>>(rows, [&](Index i) {
    const Real<T> p = load(column[0] + i);
    store(carried + (kCarried * i), p - load(original + i));
    for (int axis = 0; axis < kAxes; ++axis) {
      const auto at = [&](int k) { return load(column[k * axis] + i + (k * step * (1 - axis))); };
      const auto d = [&](int k) { return p - (splat(T{0.5}) * (at(-k) + at(k))); };
      const Real<T> b = d(1) + (outer * d(2));
      store(carried + (kCarried * i) + ((1 + axis) * kRealLanes<T>), b);
      store(activity + (axis * plane) + i, min(magnitude(b) * inverse_level, splat(T{1})));
    }
  });
}

template <class T>
ACUTANCE_KERNEL void real_row(const StageRows& rows, const void* constants) {
  const Real<T> calm = splat(constants_of<RealConstants<T>>(constants).calm);
  const Real<T> rise = splat(constants_of<RealConstants<T>>(constants).rise);
  const Real<T> alone = splat(constants_of<RealConstants<T>>(constants).inverse_level / 6);
  const Real<T> strength = splat(constants_of<RealConstants<T>>(constants).strength);
  const blur::Column<2, T> activity(rows);
  const T* original = samples<T>(rows.original);
  const Index plane = rows.input_plane / Index{sizeof(T)};
  const T* carried = activity[0] + (kAxes * plane);

  with_step(rows, [&](Index step) {
    write_reals<T>(rows, [&](Index i) {
      Real<T> total = load(carried + (kCarried * i));
      for_each<kAxes>([&](int axis) {
        const Real<T> sixteen_e = around(
            activity, (axis * plane) + i, step, [](Real<T> a, Real<T> b) { return a + b; },
            [](Real<T> twice, Real<T> once) { return twice + twice + once; });
        const Real<T> b = load(carried + (kCarried * i) + ((1 + axis) * kRealLanes<T>));
        const Real<T> opening = (splat(T{0.125}) * sixteen_e) - splat(static_cast<T>(0.4));
        const Real<T> gate = min(max(opening, magnitude(b) * alone), splat(T{1}));
        total = total + (b * (calm + (rise * gate)));
      });
      return load(original + i) + (strength * total);
    });
  });
}

// The third stage's output: each axis's activity, with what it carries.
template <class Activity, class Carried>
inline constexpr RowShape kBends{sizeof(Activity), kAxes, kCarried * sizeof(Carried)};

}  // namespace acutance::ACUTANCE_TIER::matched
