// Blurs along one axis with symmetric taps: the pieces that masks are made of.
#pragma once

#include <cstdint>
#include <type_traits>

#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::blur {

// A kernel is compiled for each of the small radii, with its loop unrolled and its taps in
// registers, and once for any radius.
inline constexpr int kAnyRadius = -1;

template <class T>
inline constexpr int kLargestUnrolled = 0;
template <>
inline constexpr int kLargestUnrolled<std::uint8_t> = 4;
template <>
inline constexpr int kLargestUnrolled<std::int16_t> = 9;
template <>
inline constexpr int kLargestUnrolled<float> = 6;

template <class T, int kRadius = 2, class Choose>
auto for_radius([[maybe_unused]] int radius, Choose choose) {
  if constexpr (kLanes > 1 && kRadius <= kLargestUnrolled<T>) {
    return radius == kRadius ? choose(Constant<kRadius>{})
                             : for_radius<T, kRadius + 1>(radius, choose);
  } else {
    return choose(Constant<kAnyRadius>{});
  }
}

// weights[i], for i > 0, belongs to both samples at that distance.
template <class T>
struct Weights {
  const T* weights;
  int radius;
};

template <int kRadius, class T>
class Kernel {
 public:
  explicit Kernel(const Weights<T>& from) {
    for (int i = 0; i <= kRadius; ++i) weights_[i] = splat(from.weights[i]);
  }
  [[nodiscard]] static constexpr int radius() { return kRadius; }
  auto operator[](int distance) const { return weights_[distance]; }
  // Calls visit(distance), from 1 to the radius.
  template <class Visit>
  void outward(Visit visit) const {
    for_each<kRadius>([&](int i) { visit(i + 1); });
  }

 private:
  decltype(splat(T{})) weights_[kRadius + 1];
};

template <class T>
class Kernel<kAnyRadius, T> {
 public:
  explicit Kernel(const Weights<T>& from) : from_(from) {}
  [[nodiscard]] int radius() const { return from_.radius; }
  auto operator[](int distance) const { return splat(from_.weights[distance]); }
  template <class Visit>
  void outward(Visit visit) const {
    for (int k = 1; k <= from_.radius; ++k) visit(k);
  }

 private:
  Weights<T> from_;
};

// Gives at(k, i): block `i` of row_at(k), for distances up to the radius. See Walk.
template <int kRadius, class RowAt>
auto walks(RowAt row_at) {
  if constexpr (kRadius == kAnyRadius) {
    return [row_at](int k, Index i) { return Walk(row_at(k) + i)(0); };
  } else {
    decltype(Walk(row_at(0))) each[(2 * kRadius) + 1];
    for_each<(2 * kRadius) + 1>([&](int i) { each[i] = Walk(row_at(i - kRadius)); });
    return [each](int k, Index i) mutable { return each[kRadius + k](i); };
  }
}

// Fixed point. Blurred samples have 7 fraction bits. Weights have 15, apply to the mean of their
// two samples, and sum to exactly one.

inline constexpr double kFixedOne = 128;

inline double total_of(const Taps& taps) {
  double total = taps.weights[0];
  for (int i = 1; i <= taps.radius; ++i) total += 2 * taps.weights[i];
  return total;
}

// Rounding the running total, from the rim inward, keeps errors from adding up along the kernel.
class Quantiser {
 public:
  explicit Quantiser(const Taps& taps) : taps_(&taps), distance_(taps.radius) {}

  // The weight at the rim first, and at the centre last.
  std::int16_t next() {
    const int before = rounded_total_;
    total_ += 2 * 32768 * taps_->weights[distance_];
    rounded_total_ = distance_-- == 0 ? 32768 : rounded(total_);
    return nearest_word(rounded_total_ - before);
  }

 private:
  const Taps* taps_;
  int distance_;
  double total_ = 0;
  int rounded_total_ = 0;
};

// Only a weighted mean is sure to stay within a word.
inline bool is_mean(const Taps& taps) {
  for (int i = 0; i <= taps.radius; ++i) {
    if (taps.weights[i] < 0) return false;
  }
  return magnitude(total_of(taps) - 1) < 1e-9;
}

// The worst errors of one pass, in codes. Each product and the means round by half a unit, and a
// weight of one, held as 32767, loses a whole unit.
inline double rounding_error(const Taps& taps) { return (taps.radius + 4) * 0.5 / kFixedOne; }
// The weights' errors sum to zero, so they meet half the range at most. Flat areas have none.
inline double weight_error(const Taps& taps) {
  Quantiser quantiser(taps);
  double error = 0;
  for (int i = taps.radius; i >= 0; --i) {
    error += magnitude((quantiser.next() / 32768.0) - ((i == 0 ? 1 : 2) * taps.weights[i]));
  }
  return error * 255 / 2;
}

inline Weights<std::int16_t> fixed_weights(const Taps& taps, Builder& builder) {
  auto* weights = builder.reserve<std::int16_t>(taps.radius + 1);
  Quantiser quantiser(taps);
  for (int i = taps.radius; weights != nullptr && i >= 0; --i) weights[i] = quantiser.next();
  return {weights, taps.radius};
}

// sample_at(k) gives the samples at signed distance k.
template <int kRadius, class SampleAt>
I16 fixed_bytes(const Kernel<kRadius, std::int16_t>& kernel, SampleAt sample_at) {
  I16 blurred = multiply_q15(widen<7>(sample_at(0)), kernel[0]);
  kernel.outward([&](int k) {
    blurred = blurred + multiply_q15(sum<6>(sample_at(-k), sample_at(k)), kernel[k]);
  });
  return blurred;
}

template <int kRadius>
I16 fixed_along(const Kernel<kRadius, std::int16_t>& kernel, const std::uint8_t* at, Index step) {
  return fixed_bytes(kernel, [&](int k) { return load(at + (k * step)); });
}

template <int kRadius>
ACUTANCE_KERNEL void fixed_across_row(const StageRows& rows, const void* constants) {
  const Kernel<kRadius, std::int16_t> kernel(constants_of<Weights<std::int16_t>>(constants));
  const auto* row = samples<std::uint8_t>(rows.input[0]);
  const Index step = rows.step;

  write_blocks(rows, [&](Index i) { return fixed_along(kernel, row + i, step); });
}

// Short weights have 8 fraction bits, and apply to each of their samples. Whole products need no
// shifts, and NEON adds them as it multiplies, which takes half of its instructions.

inline int short_weight(const Taps& taps, int distance) {
  int centre = 256;
  for (int i = 1; i <= taps.radius; ++i) centre -= 2 * rounded(256 * taps.weights[i]);
  return distance == 0 ? centre : rounded(256 * taps.weights[distance]);
}

// As `weight_error`; infinite if the taps do not suit.
inline double short_weight_error(const Taps& taps) {
  if (taps.radius > kLargestUnrolled<std::uint8_t>) return kNoLimit;
  if (short_weight(taps, 0) < 0 || short_weight(taps, 0) > 255) return kNoLimit;
  double error = 0;
  for (int i = 0; i <= taps.radius; ++i) {
    error += (i == 0 ? 1 : 2) * magnitude((short_weight(taps, i) / 256.0) - taps.weights[i]);
  }
  return error * 255 / 2;
}

template <int kRadius>
ACUTANCE_KERNEL void short_across_row(const StageRows& rows, const void* constants) {
  const Kernel<kRadius, std::int16_t> kernel(constants_of<Weights<std::int16_t>>(constants));
  const auto* row = samples<std::uint8_t>(rows.input[0]);
  auto at = walks<kRadius>([row, step = rows.step](int k) { return row + (k * step); });

  write_blocks(rows, [&](Index i) {
    I16 total = widen_times(at(0, i), kernel[0]);  // unsigned
    kernel.outward([&](int k) { total = total + (sum(at(-k, i), at(k, i)) * kernel[k]); });
    return average_up(total, splat(std::int16_t{0}));
  });
}

// The rows around the output, by their distance from it.
template <int kRadius, class T>
class Column {
 public:
  // A copy, which the compiler knows that storing a result cannot change.
  explicit Column(const StageRows& rows) {
    for (int k = -kRadius; k <= kRadius; ++k) rows_[kRadius + k] = samples<T>(rows.input[k]);
  }
  const T* operator[](int distance) const { return rows_[kRadius + distance]; }

 private:
  const T* rows_[(2 * kRadius) + 1];
};

template <class T>
class Column<kAnyRadius, T> {
 public:
  explicit Column(const StageRows& rows) : rows_(rows.input) {}
  const T* operator[](int distance) const { return samples<T>(rows_[distance]); }

 private:
  const std::byte* const* rows_;
};

template <int kRadius, class At>
I16 fixed_words(const Kernel<kRadius, std::int16_t>& kernel, At& at, Index i) {
  I16 blurred = multiply_q15(at(0, i), kernel[0]);
  kernel.outward(
      [&](int k) { blurred = blurred + multiply_q15(average_up(at(-k, i), at(k, i)), kernel[k]); });
  return blurred;
}

// What `fixed_words` reads, for a blur down.
template <int kRadius>
auto words_down(const StageRows& rows) {
  return walks<kRadius>([input = rows.input](int k) { return samples<std::int16_t>(input[k]); });
}

// Floating point. The blur is summed as differences from the centre, which leaves flat areas
// exactly as they are; so weights[0] is the total of all the taps.

template <class T>
Weights<T> real_weights(const Taps& taps, Builder& builder) {
  const double total = magnitude(total_of(taps) - 1) < 1e-12 ? 1 : total_of(taps);
  const auto weight = [&](int i) { return static_cast<T>(i == 0 ? total : taps.weights[i]); };
  return {builder.keep_each(taps.radius + 1, weight), taps.radius};
}

// sample_at(k) gives the samples at signed distance k.
template <int kRadius, class T, class SampleAt>
Real<T> real_blur(const Kernel<kRadius, T>& kernel, SampleAt sample_at) {
  const Real<T> centre = sample_at(0);
  const Real<T> twice = centre + centre;
  Real<T> blurred = kernel[0] * centre;
  for (int k = 1; k <= kernel.radius(); ++k) {
    blurred = blurred + (kernel[k] * ((sample_at(-k) + sample_at(k)) - twice));
  }
  return blurred;
}

template <int kRadius, class T>
ACUTANCE_KERNEL void real_across_row(const StageRows& rows, const void* constants) {
  const Kernel<kRadius, T> kernel(constants_of<Weights<T>>(constants));
  const T* row = samples<T>(rows.input[0]);
  const Index step = rows.step;
  write_reals<T>(rows, [&](Index i) {
    return real_blur(kernel, [&](int k) { return load(row + i + (k * step)); });
  });
}

template <int kRadius, class T>
Real<T> real_down(const Kernel<kRadius, T>& kernel, const Column<kRadius, T>& rows, Index i) {
  return real_blur(kernel, [&](int k) { return load(rows[k] + i); });
}

template <int kRadius, class T>
ACUTANCE_KERNEL void real_down_row(const StageRows& rows, const void* constants) {
  const Kernel<kRadius, T> kernel(constants_of<Weights<T>>(constants));
  const Column<kRadius, T> column(rows);
  write_reals<T>(rows, [&](Index i) { return real_down(kernel, column, i); });
}

inline Stage fixed_across(const Taps& taps, Builder& builder) {
  const auto run = for_radius<std::int16_t>(
      taps.radius, [](auto radius) { return &fixed_across_row<decltype(radius)::value>; });
  return {run, builder.keep(fixed_weights(taps, builder)), Radius{taps.radius, 0}, kLaneWords};
}

inline Stage short_across(const Taps& taps, Builder& builder) {
  const auto run = for_radius<std::uint8_t>(
      taps.radius, [](auto radius) { return &short_across_row<decltype(radius)::value>; });
  const auto weight = [&](int i) { return static_cast<std::int16_t>(short_weight(taps, i)); };
  const Weights<std::int16_t> weights{builder.keep_each(taps.radius + 1, weight), taps.radius};
  return {run, builder.keep(weights), Radius{taps.radius, 0}, kLaneWords};
}

template <class T>
Stage real_across(const Taps& taps, Builder& builder) {
  const auto run = for_radius<T>(
      taps.radius, [](auto radius) { return &real_across_row<decltype(radius)::value, T>; });
  return {run, builder.keep(real_weights<T>(taps, builder)), Radius{taps.radius, 0}, kReals<T>};
}

template <class T>
Stage real_down(const Weights<T>& weights, Builder& builder) {
  const auto run = for_radius<T>(
      weights.radius, [](auto radius) { return &real_down_row<decltype(radius)::value, T>; });
  return {run, builder.keep(weights), Radius{0, weights.radius}, kReals<T>};
}

}  // namespace acutance::ACUTANCE_TIER::blur
