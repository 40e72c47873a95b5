// Word pairs on NEON, whose loads pull them apart. scalar_pairs.h says what each operation means.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace acutance::neon {

struct Pairs {
  int16x8_t first, second;
};

struct Sums {
  int32x4_t low, high;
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
inline Sums splat_sum(std::int32_t value) { return {vdupq_n_s32(value), vdupq_n_s32(value)}; }

inline Sums multiply_add(Sums total, Pairs a, const std::int16_t* weights) {
  // As a float, both come straight into a vector register.
  float bits = 0;
  std::memcpy(&bits, weights, sizeof bits);
  const int16x4_t both = vreinterpret_s16_f32(vset_lane_f32(bits, vdup_n_f32(0), 0));
  return {vmlal_lane_s16(vmlal_lane_s16(total.low, vget_low_s16(a.first), both, 0),
                         vget_low_s16(a.second), both, 1),
          plus_high_product<1>(plus_high_product<0>(total.high, a.first, both), a.second, both)};
}

template <int kShift>
Pairs narrow(Sums first, Sums second) {
  return {vcombine_s16(vqshrn_n_s32(first.low, kShift), vqshrn_n_s32(first.high, kShift)),
          vcombine_s16(vqshrn_n_s32(second.low, kShift), vqshrn_n_s32(second.high, kShift))};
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

inline Pairs magnitude(Pairs a) { return {vabsq_s16(a.first), vabsq_s16(a.second)}; }
template <int kShift>
Pairs shift_left(Pairs a) {
  return {vshlq_n_s16(a.first, kShift), vshlq_n_s16(a.second, kShift)};
}

}  // namespace acutance::neon
