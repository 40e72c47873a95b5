// The part of neon.h that is AArch64's own.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

namespace acutance::ACUTANCE_TIER {

// There are registers enough for two to a vector, and one instruction loads them both.
inline constexpr int kRegisters = 2;
inline constexpr std::size_t kLanes = 32;

struct U8 {
  uint8x16_t v[2];
};

struct I16 {
  int16x8_t v[4];
};

inline U8 load(const std::uint8_t* from) { return {{vld1q_u8(from), vld1q_u8(from + 16)}}; }
// It needs neighbouring registers, which cost moves in a kernel that has few to spare.
inline U8 load_at_once(const std::uint8_t* from) {
  const uint8x16x2_t both = vld1q_u8_x2(from);
  return {{both.val[0], both.val[1]}};
}
inline void store(std::uint8_t* to, U8 a) {
  vst1q_u8(to, a.v[0]);
  vst1q_u8(to + 16, a.v[1]);
}
inline I16 load_block(const std::int16_t* from) {
  const int16x8x4_t all = vld1q_s16_x4(from);
  return {{all.val[0], all.val[1], all.val[2], all.val[3]}};
}
inline void store_block(std::int16_t* to, I16 a) {
  const int16x8x4_t all = {{a.v[0], a.v[1], a.v[2], a.v[3]}};
  vst1q_s16_x4(to, all);
}

// Each of these takes the low or the high half of its bytes.
template <int kShift>
uint16x8_t widened(uint8x16_t a, bool high) {
  return high ? vshll_high_n_u8(a, kShift) : vshll_n_u8(vget_low_u8(a), kShift);
}
inline uint16x8_t product(uint8x16_t a, uint8x16_t b, bool high) {
  return high ? vmull_high_u8(a, b) : vmull_u8(vget_low_u8(a), vget_low_u8(b));
}
inline uint16x8_t long_sum(uint8x16_t a, uint8x16_t b, bool high) {
  return high ? vaddl_high_u8(a, b) : vaddl_u8(vget_low_u8(a), vget_low_u8(b));
}
inline uint16x8_t wide_sum(uint16x8_t a, uint8x16_t b, bool high) {
  return high ? vaddw_high_u8(a, b) : vaddw_u8(a, vget_low_u8(b));
}

inline uint8x16_t narrowed(int16x8_t low, int16x8_t high) {
  return vqmovun_high_s16(vqmovun_s16(low), high);
}
inline int largest_of(uint8x16_t a) { return vmaxvq_u8(a); }

using Slice = uint8x16x4_t;
inline constexpr int kSlice = 64;

inline Slice load_slice(const std::uint8_t* from) { return vld1q_u8_x4(from); }
inline uint8x16_t found_in(const Slice& slice, uint8x16_t index) {
  return vqtbl4q_u8(slice, index);
}
inline uint8x16_t found_in_or(const Slice& slice, uint8x16_t index, uint8x16_t otherwise) {
  return vqtbx4q_u8(otherwise, slice, index);
}

template <class T>
struct Real;

template <class T>
inline constexpr std::size_t kRealLanes = 16 / sizeof(T);

#define ACUTANCE_REALS(T, Native, s)                                                 \
  template <>                                                                        \
  struct Real<T> {                                                                   \
    Native v;                                                                        \
  };                                                                                 \
  inline Real<T> splat(T value) { return {vdupq_n_##s(value)}; }                     \
  inline Real<T> load(const T from[]) { return {vld1q_##s(from)}; }                  \
  inline void store(T to[], Real<T> a) { vst1q_##s(to, a.v); }                       \
  inline Real<T> operator+(Real<T> a, Real<T> b) { return {vaddq_##s(a.v, b.v)}; }   \
  inline Real<T> operator-(Real<T> a, Real<T> b) { return {vsubq_##s(a.v, b.v)}; }   \
  inline Real<T> operator*(Real<T> a, Real<T> b) { return {vmulq_##s(a.v, b.v)}; }   \
  inline Real<T> operator/(Real<T> a, Real<T> b) { return {vdivq_##s(a.v, b.v)}; }   \
  inline Real<T> min(Real<T> a, Real<T> bound) { return {vminq_##s(a.v, bound.v)}; } \
  inline Real<T> max(Real<T> a, Real<T> bound) { return {vmaxq_##s(a.v, bound.v)}; } \
  inline Real<T> magnitude(Real<T> a) { return {vabsq_##s(a.v)}; }                   \
  inline Real<T> zero_within(Real<T> a, Real<T> bound) {                             \
    return {vbslq_##s(vcleq_##s(vabsq_##s(a.v), bound.v), vdupq_n_##s(0), a.v)};     \
  }
ACUTANCE_REALS(float, float32x4_t, f32)
ACUTANCE_REALS(double, float64x2_t, f64)
#undef ACUTANCE_REALS

}  // namespace acutance::ACUTANCE_TIER
