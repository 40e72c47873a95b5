// The part of neon.h that is ARMv7's own. Its vector floats flush tiny values and cannot divide,
// and it has no doubles, so reals go one at a time.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

#include "simd/scalar_reals.h"

namespace acutance::neon {

inline constexpr int kRegisters = 1;
inline constexpr std::size_t kLanes = 16;

struct U8 {
  uint8x16_t v[1];
};

struct I16 {
  int16x8_t v[2];
};

inline U8 load(const std::uint8_t* from) { return {{vld1q_u8(from)}}; }
inline void store(std::uint8_t* to, U8 a) { vst1q_u8(to, a.v[0]); }
inline I16 load_block(const std::int16_t* from) { return {{vld1q_s16(from), vld1q_s16(from + 8)}}; }
inline void store_block(std::int16_t* to, I16 a) {
  vst1q_s16(to, a.v[0]);
  vst1q_s16(to + 8, a.v[1]);
}

inline uint8x8_t half(uint8x16_t a, bool high) { return high ? vget_high_u8(a) : vget_low_u8(a); }

template <int kShift>
uint16x8_t widened(uint8x16_t a, bool high) {
  if constexpr (kShift == 0) {
    return vmovl_u8(half(a, high));
  } else {
    return vshll_n_u8(half(a, high), kShift);
  }
}
inline uint16x8_t product(uint8x16_t a, uint8x16_t b, bool high) {
  return vmull_u8(half(a, high), half(b, high));
}
inline uint16x8_t long_sum(uint8x16_t a, uint8x16_t b, bool high) {
  return vaddl_u8(half(a, high), half(b, high));
}
inline uint16x8_t wide_sum(uint16x8_t a, uint8x16_t b, bool high) {
  return vaddw_u8(a, half(b, high));
}

inline uint8x16_t narrowed(int16x8_t low, int16x8_t high) {
  return vcombine_u8(vqmovun_s16(low), vqmovun_s16(high));
}
inline int largest_of(uint8x16_t a) {
  uint8x8_t largest = vmax_u8(vget_low_u8(a), vget_high_u8(a));
  for (int halving = 0; halving < 3; ++halving) largest = vpmax_u8(largest, largest);
  return vget_lane_u8(largest, 0);
}

using Slice = uint8x8x4_t;
inline constexpr int kSlice = 32;

inline Slice load_slice(const std::uint8_t* from) {
  return {{vld1_u8(from), vld1_u8(from + 8), vld1_u8(from + 16), vld1_u8(from + 24)}};
}
inline uint8x16_t found_in(const Slice& slice, uint8x16_t index) {
  return vcombine_u8(vtbl4_u8(slice, vget_low_u8(index)), vtbl4_u8(slice, vget_high_u8(index)));
}
inline uint8x16_t found_in_or(const Slice& slice, uint8x16_t index, uint8x16_t otherwise) {
  return vcombine_u8(vtbx4_u8(vget_low_u8(otherwise), slice, vget_low_u8(index)),
                     vtbx4_u8(vget_high_u8(otherwise), slice, vget_high_u8(index)));
}

}  // namespace acutance::neon
