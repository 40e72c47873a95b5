// See planes::Pixelwise.
#pragma once

#include <cstddef>
#include <limits>

#include "kernels/powers.h"
#include "kernels/samples.h"
#include "planes/kernels.h"

namespace acutance::ACUTANCE_TIER::pixelwise {

// In both, a NaN in `a` comes through.
template <class T>
T lower(T a, T b) {
  return b < a ? b : a;
}
template <class T>
T higher(T a, T b) {
  return b > a ? b : a;
}

template <class T>
void mix(T a, const T* x, T b, const T* y, T c, T* result, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) result[i] = ((a * x[i]) + (b * y[i])) + c;
}

template <class T>
ACUTANCE_KERNEL void shade(T* x, T a, T b, const T* y, T limit, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    x[i] = x[i] * (a + (b * lower(y[i], limit))) / higher(y[i], limit);
  }
}

template <class T>
ACUTANCE_KERNEL double lift(const T* x, T floor, T* result, std::size_t count) {
  constexpr std::size_t kColumns = 32;                 // sums that do not wait for each other
  constexpr std::size_t kShortEnough = 64 * kColumns;  // to be summed in floats
  double total = 0;
  for (std::size_t start = 0; start < count; start += kShortEnough) {
    const std::size_t end = lower(start + kShortEnough, count);
    for (std::size_t i = start; i < end; ++i) result[i] = higher(x[i], floor);
    T sums[kColumns] = {};
    std::size_t i = start;
    for (; i + kColumns <= end; i += kColumns) {
      for (std::size_t k = 0; k < kColumns; ++k) sums[k] += result[i + k];
    }
    for (; i < end; ++i) total += result[i];
    for (const T sum : sums) total += sum;
  }
  return total;
}

template <class T>
ACUTANCE_KERNEL void unlift(const T* x, T floor, T scale, T* result, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    result[i] = (scale * result[i]) + (x[i] - higher(x[i], floor));
}

template <class T>
T checked_logarithm(T x) {
  constexpr T kLargest = std::numeric_limits<T>::max();
  constexpr T kNotANumber = std::numeric_limits<T>::quiet_NaN();
  const T logarithm = binary_logarithm(x);
  return x > 0 && x <= kLargest ? logarithm : kNotANumber;
}

// It stops at the ends of the normal numbers.
template <class T>
T bounded_two_to_the(T y) {
  constexpr T kMost = Representation<T>::kBias - 1;
  return two_to_the(lower(higher(y, -kMost), kMost));
}

template <class T>
ACUTANCE_KERNEL void power(const T* x, T exponent, T* result, std::size_t count) {
  // In two loops, since the CPU cannot look past so long a chain to the next.
  for (std::size_t start = 0; start < count; start += 4 * kRun) {
    const std::size_t end = lower(start + (4 * kRun), count);
    for (std::size_t i = start; i < end; ++i) result[i] = exponent * checked_logarithm(x[i]);
    for (std::size_t i = start; i < end; ++i) result[i] = bounded_two_to_the(result[i]);
  }
}

template <class T>
ACUTANCE_KERNEL void log(const T* x, T* result, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    result[i] = static_cast<T>(kLn2) * checked_logarithm(x[i]);
}

template <class T>
ACUTANCE_KERNEL void exp(const T* x, T* result, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    result[i] = bounded_two_to_the(x[i] * static_cast<T>(1 / kLn2));
}

// That of the columns' highest low, their middle middle and their lowest high.
template <class T>
ACUTANCE_KERNEL void median(const T* above, const T* level, const T* below, T* __restrict result,
                            std::size_t count) {
  const auto lowest = [](T a, T b, T c) { return lower(lower(a, b), c); };
  const auto highest = [](T a, T b, T c) { return higher(higher(a, b), c); };
  const auto middle = [](T a, T b, T c) { return higher(lower(a, b), lower(higher(a, b), c)); };
  for (std::size_t i = 0; i < count; ++i) {
    const auto of_columns = [&](auto across, auto down) {
      const auto column = [&](std::size_t x) { return down(above[x], level[x], below[x]); };
      return across(column(i), column(i + 1), column(i + 2));
    };
    result[i] = middle(of_columns(highest, lowest), of_columns(middle, middle),
                       of_columns(lowest, highest));
  }
}

template <class T>
planes::Pixelwise<T> all() {
  return {mix<T>, shade<T>, lift<T>, unlift<T>, power<T>, log<T>, exp<T>, median<T>};
}

}  // namespace acutance::ACUTANCE_TIER::pixelwise
