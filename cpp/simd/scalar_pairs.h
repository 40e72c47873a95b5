// One lane of word pairs: more of the definition in scalar.h.
#pragma once

#include <cstddef>
#include <cstdint>

#include "simd/scalar.h"

namespace acutance::scalar {

// Two channels of each pixel, which lie side by side in memory.
struct Pairs {
  I16 first, second;
};

inline constexpr std::size_t kPairWords = 2;  // of a Pairs

inline Pairs load_pairs(const std::int16_t* from) { return {{from[0]}, {from[1]}}; }
inline void store_pairs(std::int16_t* to, Pairs a) {
  to[0] = a.first.v;
  to[1] = a.second.v;
}
// The pair at `from`, in every lane.
inline Pairs splat_pair(const std::int16_t* from) { return load_pairs(from); }

inline I16 saturated_word(std::int32_t value) {
  if (value < -32768) return {-32768};
  return to_i16(value > 32767 ? 32767 : value);
}

// Word by word, as for I16.
inline Pairs operator+(Pairs a, Pairs b) { return {a.first + b.first, a.second + b.second}; }
inline Pairs operator-(Pairs a, Pairs b) { return {a.first - b.first, a.second - b.second}; }
inline Pairs add_saturated(Pairs a, Pairs b) {
  return {saturated_word(a.first.v + b.first.v), saturated_word(a.second.v + b.second.v)};
}
inline Pairs multiply_q15(Pairs a, Pairs b) {
  return {multiply_q15(a.first, b.first), multiply_q15(a.second, b.second)};
}
inline Pairs min(Pairs a, Pairs b) { return {min(a.first, b.first), min(a.second, b.second)}; }
inline Pairs max(Pairs a, Pairs b) { return {max(a.first, b.first), max(a.second, b.second)}; }

// The first of each of a's pairs, with the second of b's.
inline Pairs crossed(Pairs a, Pairs b) { return {a.first, b.second}; }

inline Pairs magnitude(Pairs a) { return {magnitude(a.first), magnitude(a.second)}; }
template <int kShift>
Pairs shift_left(Pairs a) {
  return {shift_left<kShift>(a.first), shift_left<kShift>(a.second)};
}

}  // namespace acutance::scalar
