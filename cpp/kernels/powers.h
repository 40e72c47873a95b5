// Logarithms and powers of floats and doubles, to a few units of their last place.
//
// They have no branches, so that loops over them are vectorised, and they use only the four
// operations, so that every CPU gives the same bits with no maths library.
#pragma once

#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER {

inline constexpr double kLn2 = 0.693147180559945309;

// `x` is positive and finite.
template <class T>
T binary_logarithm(T x) {
  using Form = Representation<T>;
  constexpr int kTerms = Form::kIsFloat ? 4 : 10;
  // x = m 2^e, with m between the roots of 1/2 and 2.
  const auto one = Form::bits_of(1);
  const auto bits = Form::bits_of(x);
  const auto biased =
      (bits + one - Form::bits_of(static_cast<T>(0.70710678))) >> Form::kFractionBits;
  const T e = Form::value_of(Form::bits_of(kShifter<T>) + biased) - (kShifter<T> + Form::kBias);
  const T m = Form::value_of(bits + one - (biased << Form::kFractionBits));

  // ln m = 2 (t + t^3 / 3 + t^5 / 5 + ...)
  const T t = (m - 1) / (m + 1);
  const auto coefficient = [](int term) { return static_cast<T>(2 / kLn2 / ((2 * term) + 1)); };
  T series = coefficient(kTerms - 1);
  for_each<kTerms - 1>([&](int i) { series = (series * (t * t)) + coefficient(kTerms - 2 - i); });
  return e + (t * series);
}

// `y` is within the exponents of normal numbers. A NaN comes through.
template <class T>
T two_to_the(T y) {
  using Form = Representation<T>;
  constexpr int kTerms = Form::kIsFloat ? 7 : 13;
  const T shifted = y + kShifter<T>;  // with the nearest whole number in its lowest bits
  const T rest = y - (shifted - kShifter<T>);

  double coefficients[kTerms] = {1};
  for_each<kTerms - 1>([&](int i) { coefficients[i + 1] = coefficients[i] * kLn2 / (i + 1); });
  T series = static_cast<T>(coefficients[kTerms - 1]);
  for_each<kTerms - 1>(
      [&](int i) { series = (series * rest) + static_cast<T>(coefficients[kTerms - 2 - i]); });
  return series * Form::value_of((Form::bits_of(shifted) + Form::kBias) << Form::kFractionBits);
}

// Within the limits of the two above.
template <class T>
T power(T x, T exponent) {
  return two_to_the(exponent * binary_logarithm(x));
}

}  // namespace acutance::ACUTANCE_TIER
