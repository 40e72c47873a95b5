// Word pairs on x86, after x86.h. scalar_pairs.h says what each operation means.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace acutance::ACUTANCE_TIER {

struct Pairs {
  Register v;
};

inline constexpr std::size_t kPairWords = kLanes / 2;

inline Pairs load_pairs(const std::int16_t* from) { return {load_register(from)}; }
inline void store_pairs(std::int16_t* to, Pairs a) { store_register(to, a.v); }
inline Pairs splat_pair(const std::int16_t* from) {
  std::int32_t both = 0;
  std::memcpy(&both, from, sizeof both);
  return {ACUTANCE_MM(set1_epi32)(both)};
}

#define ACUTANCE_PAIRS(name, intrinsic) \
  inline Pairs name(Pairs a, Pairs b) { return {ACUTANCE_MM(intrinsic)(a.v, b.v)}; }
ACUTANCE_PAIRS(operator+, add_epi16)
ACUTANCE_PAIRS(operator-, sub_epi16)
ACUTANCE_PAIRS(add_saturated, adds_epi16)
ACUTANCE_PAIRS(multiply_q15, mulhrs_epi16)
ACUTANCE_PAIRS(min, min_epi16)
ACUTANCE_PAIRS(max, max_epi16)
#undef ACUTANCE_PAIRS

inline Pairs crossed(Pairs a, Pairs b) {
  const Register first = ACUTANCE_MM(set1_epi32)(0xFFFF);
  return {ACUTANCE_MM_SI(or)(ACUTANCE_MM_SI (and)(first, a.v), ACUTANCE_MM_SI(andnot)(first, b.v))};
}

inline Pairs magnitude(Pairs a) { return {ACUTANCE_MM(abs_epi16)(a.v)}; }
template <int kShift>
Pairs shift_left(Pairs a) {
  return {ACUTANCE_MM(slli_epi16)(a.v, kShift)};
}

}  // namespace acutance::ACUTANCE_TIER
