// From the numbers that stages work in to a picture's samples.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER {

// Below, S is the picture's sample type and W the type that the stages work in.

template <class S, class W>
inline constexpr bool kRounds = std::is_integral_v<S> && !std::is_integral_v<W>;

// Loops that need scratch take so many samples at a time, on the stack.
inline constexpr std::size_t kRun = 128;

template <class T>
T bounded(T value, T low, T high) {
  value = value > low ? value : low;
  return value < high ? value : high;
}

template <class T>
struct Representation {
  static constexpr bool kIsFloat = std::is_same_v<T, float>;
  using Bits = std::conditional_t<kIsFloat, std::uint32_t, std::uint64_t>;
  static constexpr int kFractionBits = kIsFloat ? 23 : 52;
  static constexpr int kBias = kIsFloat ? 127 : 1023;

  static Bits bits_of(T value) {
    Bits bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
  }
  static T value_of(Bits bits) {
    T value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }
};

// Adding this leaves no room for fraction bits.
template <class W>
inline constexpr W kShifter = std::is_same_v<W, float> ? 0x1.8p23 : 0x1.8p52;

// The nearest whole number, halves to even, for results that can still matter to a sample.
template <class W>
int rounded(W value) {
  constexpr W kFarOutside = 1 << 20;
  return static_cast<int>((bounded(value, -kFarOutside, kFarOutside) + kShifter<W>)-kShifter<W>);
}

template <class S, class W>
S to_sample(W value, [[maybe_unused]] int peak) {
  if constexpr (kRounds<S, W>) {
    // The shifter leaves the nearest whole number in the lowest bits.
    const auto bits = Representation<W>::bits_of((value > 0 ? value : 0) + kShifter<W>);
    const auto most = Representation<W>::bits_of(kShifter<W>) + peak;
    return static_cast<S>(bits < most ? bits : most);
  } else {
    return value;
  }
}

}  // namespace acutance::ACUTANCE_TIER
