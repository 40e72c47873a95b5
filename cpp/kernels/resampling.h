// Resamples rows to another size, across and then down. A sample at distance t weighs
//
//   Catmull-Rom   1.5 t^3 - 2.5 t^2 + 1 up to 1, and -0.5 t^3 + 2.5 t^2 - 4 t + 2 from 1 to 2
//   Lanczos       sinc(t) sinc(t / 3), up to 3
//
// To reduce, by at most 2, the first is widened. Weights apply to differences from the sample at or
// before the output's position, which leaves flat areas exactly as they are.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/planning.h"
#include "kernels/rows.h"
#include "simd/four.h"

namespace acutance::ACUTANCE_TIER::resampling {

enum class Kernel : std::uint8_t { catmull_rom, lanczos };

inline constexpr int kMostTaps = 8;

constexpr double sinc(double t) {
  constexpr double kPi = 3.14159265358979323846;
  double term = 1;
  double sum = 1;
  for (int n = 2; n < 60; n += 2) sum += term *= -kPi * t * kPi * t / (n * (n + 1));
  return sum;
}

constexpr double weight_at(Kernel kernel, double t) {
  t = t < 0 ? -t : t;
  if (kernel == Kernel::lanczos) return t < 3 ? sinc(t) * sinc(t / 3) : 0;
  if (t < 1) return 1 + (t * t * ((1.5 * t) - 2.5));
  return t < 2 ? 2 + (t * (-4 + (t * (2.5 - (0.5 * t))))) : 0;
}

// The two cover the same extent, and have their samples at the same site in their cells.
inline Mapping mapping_between(int input, int output, double site = 0.5) {
  const double scale = static_cast<double>(input) / output;
  return {scale, (site * scale) - site};
}

template <class T>
struct Axis {
  Mapping mapping;
  int size;  // of the input
  int taps;  // half of them lie after the position
  // For each output, and for as many more as make a multiple of four.
  const int* indices;
  const T* weights;  // `span` for each: the taps, between zeros

  [[nodiscard]] int span() const { return taps == 4 ? 4 : kMostTaps; }
  // From the weight of the sample at the index.
  [[nodiscard]] const T* weights_of(Index output) const {
    return weights + (output * span()) + (span() / 2) - 1;
  }
  [[nodiscard]] int nearest(int output) const {
    return bounded(Mapping{mapping.scale, mapping.offset + 0.5}.index(output), 0, size - 1);
  }
};

template <class T>
ACUTANCE_PLANNING ACUTANCE_NOT_INLINED Axis<T> axis_for(const Mapping& mapping, int input,
                                                        int output, Kernel kernel,
                                                        Builder& builder) {
  const double width = mapping.scale > 1 ? mapping.scale : 1;
  const int taps = kernel == Kernel::lanczos ? 6 : 2 * ceiling(2 * width);
  const int span = taps == 4 ? 4 : kMostTaps;
  const int count = (output + 3) / 4 * 4;
  T* weights = builder.reserve<T>(span * count);
  for (int x = 0; weights != nullptr && x < count; ++x) {
    const double t = mapping.position(x) - mapping.index(x) + ((span - 2) >> 1);
    double own[kMostTaps] = {};
    double total = 0;
    for (int k = 0; k < span; ++k) total += own[k] = weight_at(kernel, (t - k) / width);
    for (int k = 0; k < span; ++k) weights[(x * span) + k] = static_cast<T>(own[k] / total);
  }
  const auto index_of = [&](int x) { return mapping.index(x < output ? x : output - 1); };
  return {mapping, input, taps, builder.keep_each(count, index_of), weights};
}

// Of one kind of samples.
template <class T>
struct Resampler {
  Axis<T> across;
  Axis<T> down;
  Mapping level;  // the step's own, from the output's rows to the frame's
  int planes;     // so many of its input's rows are level with one of the frame's
};

// These two write up to 3 samples past the row's end.

template <class T, int kSpan>
ACUTANCE_KERNEL void across_samples(const Axis<T>& axis, const T* from, T* to, Index count) {
  const int* indices = axis.indices;
  const T* weights = axis.weights;
  for (Index x = 0; x < count; x += 4) {
    T centres[4];
    Four<T> terms[4];
    for_each<4>([&](int i) {
      const T* at = from + indices[x + i];
      const auto term = [&](Index k) {
        return load_four(weights + ((x + i) * kSpan) + k) *
               (load_four(at + k + 1 - (kSpan / 2)) - four_times(*at));
      };
      centres[i] = *at;
      terms[i] = kSpan == 4 ? term(0) : term(0) + term(4);
    });
    store_four<T>(to + x, Four<T>{centres[0], centres[1], centres[2], centres[3]} +
                              sums_of<T>(terms[0], terms[1], terms[2], terms[3]));
  }
}

template <class T, int kTaps>
ACUTANCE_KERNEL void across_pixels(const Axis<T>& given, const T* from, T* to, Index step,
                                   Index count) {
  Axis<T> axis = given;
  axis.taps = kTaps;
  for (Index x = 0; x < count; ++x) {
    const T* at = from + (axis.indices[x] * step);
    const Four<T> centre = load_four(at);
    Four<T> sum = four_times(T{0});
    for_each<kTaps>([&](int tap) {
      const int k = tap + 1 - (kTaps / 2);
      if (k != 0)
        sum = sum + (four_times(axis.weights_of(x)[k]) * (load_four(at + (k * step)) - centre));
    });
    store_four<T>(to + (x * step), centre + sum);
  }
}

template <class T>
void resample_across(const StageRows& rows, const Resampler<T>& resampler, bool is_nearest) {
  const Axis<T>& axis = resampler.across;
  const Index step = rows.step;
  const Index pixels = static_cast<Index>(rows.count) / step;
  for (Index plane = 0; plane < resampler.planes; ++plane) {
    const T* from = samples<T>(rows.input[0] + (plane * rows.input_plane));
    T* to = samples<T>(rows.output + (plane * rows.output_plane));
    if (is_nearest) {
      for (int x = 0; x < pixels; ++x) {
        const T* at = from + (axis.nearest(x) * step);
        for (Index c = 0; c < step; ++c) *to++ = at[c];
      }
    } else if (step > 1) {
      (axis.taps == 4 ? across_pixels<T, 4> : across_pixels<T, 6>)(axis, from, to, step, pixels);
    } else {
      (axis.taps == 4 ? across_samples<T, 4> : across_samples<T, kMostTaps>)(axis, from, to,
                                                                             pixels);
    }
  }
}

template <class T>
ACUTANCE_KERNEL void resample_down(const StageRows& rows, const Resampler<T>& resampler,
                                   bool is_nearest) {
  const Axis<T>& axis = resampler.down;
  const int level = resampler.level.index(rows.y);
  const auto line = [&](int y) {
    y = bounded(y, 0, axis.size - 1);
    return samples<T>(rows.input[(y / resampler.planes) - level] +
                      (y % resampler.planes * rows.input_plane));
  };
  const int index = axis.indices[rows.y];
  const T* centre = line(is_nearest ? axis.nearest(rows.y) : index);
  const T* lines[kMostTaps];
  Real<T> weights[kMostTaps];
  int count = 0;
  for (int k = 0; !is_nearest && k < axis.taps; ++k) {
    const int offset = k + 1 - (axis.taps / 2);
    if (offset == 0) continue;
    lines[count] = line(index + offset);
    weights[count++] = splat(axis.weights_of(rows.y)[offset]);
  }
  write_reals<T>(rows, [&](Index i) {
    const Real<T> x = load(centre + i);
    Real<T> sum = splat(T{0});
    for (int k = 0; k < count; ++k) sum = sum + (weights[k] * (load(lines[k] + i) - x));
    return x + sum;
  });
}

}  // namespace acutance::ACUTANCE_TIER::resampling
