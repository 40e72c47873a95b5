// Word pairs on NEON, whose loads pull them apart. scalar_pairs.h says what each operation means.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

namespace acutance::ACUTANCE_TIER {

struct Pairs {
  int16x8_t first, second;
};

inline constexpr std::size_t kPairWords = 16;

inline Pairs load_pairs(const std::int16_t* from) {
  const int16x8x2_t both = vld2q_s16(from);
  return {both.val[0], both.val[1]};
}
inline void store_pairs(std::int16_t* to, Pairs a) {
  const int16x8x2_t both = {{a.first, a.second}};
  vst2q_s16(to, both);
}
inline Pairs splat_pair(const std::int16_t* from) {
  return {vdupq_n_s16(from[0]), vdupq_n_s16(from[1])};
}

#define ACUTANCE_PAIRS(name, intrinsic)                                  \
  inline Pairs name(Pairs a, Pairs b) {                                  \
    return {intrinsic(a.first, b.first), intrinsic(a.second, b.second)}; \
  }
ACUTANCE_PAIRS(operator+, vaddq_s16)
ACUTANCE_PAIRS(operator-, vsubq_s16)
ACUTANCE_PAIRS(add_saturated, vqaddq_s16)
ACUTANCE_PAIRS(multiply_q15, vqrdmulhq_s16)
ACUTANCE_PAIRS(min, vminq_s16)
ACUTANCE_PAIRS(max, vmaxq_s16)
#undef ACUTANCE_PAIRS

inline Pairs crossed(Pairs a, Pairs b) { return {a.first, b.second}; }

inline Pairs magnitude(Pairs a) { return {vabsq_s16(a.first), vabsq_s16(a.second)}; }
template <int kShift>
Pairs shift_left(Pairs a) {
  return {vshlq_n_s16(a.first, kShift), vshlq_n_s16(a.second, kShift)};
}

}  // namespace acutance::ACUTANCE_TIER
