// NEON on AArch64. scalar.h says what each operation means.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

#include "simd/fold.h"

namespace acutance::neon {

inline constexpr std::size_t kLanes = 16;

struct U8 {
  uint8x16_t v;
};

inline U8 load(const std::uint8_t* from) { return {vld1q_u8(from)}; }
inline void store(std::uint8_t* to, U8 a) { vst1q_u8(to, a.v); }
inline U8 add_saturated(U8 a, U8 b) { return {vqaddq_u8(a.v, b.v)}; }
inline U8 subtract_saturated(U8 a, U8 b) { return {vqsubq_u8(a.v, b.v)}; }
inline U8 distance(U8 a, U8 b) { return {vabdq_u8(a.v, b.v)}; }
inline U8 average_up(U8 a, U8 b) { return {vrhaddq_u8(a.v, b.v)}; }
inline U8 average_down(U8 a, U8 b) { return {vhaddq_u8(a.v, b.v)}; }

struct I16 {
  int16x8_t low, high;
};

inline I16 as_signed(uint16x8_t low, uint16x8_t high) {
  return {vreinterpretq_s16_u16(low), vreinterpretq_s16_u16(high)};
}

inline I16 splat(std::int16_t value) { return {vdupq_n_s16(value), vdupq_n_s16(value)}; }
inline I16 load_block(const std::int16_t* from) { return {vld1q_s16(from), vld1q_s16(from + 8)}; }
inline void store_block(std::int16_t* to, I16 a) {
  vst1q_s16(to, a.low);
  vst1q_s16(to + 8, a.high);
}
inline I16 widen(U8 a) { return as_signed(vmovl_u8(vget_low_u8(a.v)), vmovl_high_u8(a.v)); }
inline U8 narrow_saturated(I16 a) { return {vqmovun_high_s16(vqmovun_s16(a.low), a.high)}; }

template <int kShift>
I16 shift_left(I16 a) {
  return {vshlq_n_s16(a.low, kShift), vshlq_n_s16(a.high, kShift)};
}
template <int kShift = 0>
I16 sum(U8 a, U8 b) {
  return shift_left<kShift>(
      as_signed(vaddl_u8(vget_low_u8(a.v), vget_low_u8(b.v)), vaddl_high_u8(a.v, b.v)));
}

#define ACUTANCE_WORDS(name, intrinsic) \
  inline I16 name(I16 a, I16 b) { return {intrinsic(a.low, b.low), intrinsic(a.high, b.high)}; }
ACUTANCE_WORDS(operator+, vaddq_s16)
ACUTANCE_WORDS(operator-, vsubq_s16)
ACUTANCE_WORDS(operator*, vmulq_s16)
ACUTANCE_WORDS(multiply_q15, vqrdmulhq_s16)
ACUTANCE_WORDS(min, vminq_s16)
ACUTANCE_WORDS(max, vmaxq_s16)
#undef ACUTANCE_WORDS

inline I16 average_up(I16 a, I16 b) {
  return as_signed(vrhaddq_u16(vreinterpretq_u16_s16(a.low), vreinterpretq_u16_s16(b.low)),
                   vrhaddq_u16(vreinterpretq_u16_s16(a.high), vreinterpretq_u16_s16(b.high)));
}
inline I16 magnitude(I16 a) { return {vabsq_s16(a.low), vabsq_s16(a.high)}; }
inline I16 to_row_order(I16 a) { return a; }
inline I16 from_row_order(I16 a) { return a; }

inline I16 zero_within(I16 a, I16 bound) {
  const I16 above =
      as_signed(vcgtq_s16(vabsq_s16(a.low), bound.low), vcgtq_s16(vabsq_s16(a.high), bound.high));
  return {vandq_s16(a.low, above.low), vandq_s16(a.high, above.high)};
}

using Table = SplitTable<kLanes>;

template <int kRows>
using FoldedTable = Table;

// One instruction covers 64 entries and leaves the other lanes alone. Neighbouring pixels mostly
// differ little, so the look-up stops at the largest index present.
template <int kCount>
void look_up(const Table& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  uint8x16_t low[kCount];
  uint8x16_t high[kCount];
  uint8x16_t largest = index[0].v;
  for (int i = 0; i < kCount; ++i) {
    low[i] = vqtbl4q_u8(vld1q_u8_x4(table.low_bytes), index[i].v);
    high[i] = vqtbl4q_u8(vld1q_u8_x4(table.high_bytes), index[i].v);
    largest = vmaxq_u8(largest, index[i].v);
  }
  const int last = vmaxvq_u8(largest);
  for (int from = 64; from <= last; from += 64) {
    for (int i = 0; i < kCount; ++i) {
      const uint8x16_t within = vsubq_u8(index[i].v, vdupq_n_u8(static_cast<std::uint8_t>(from)));
      low[i] = vqtbx4q_u8(low[i], vld1q_u8_x4(table.low_bytes + from), within);
      high[i] = vqtbx4q_u8(high[i], vld1q_u8_x4(table.high_bytes + from), within);
    }
  }
  for (int i = 0; i < kCount; ++i) {
    found[i] = {vreinterpretq_s16_u8(vzip1q_u8(low[i], high[i])),
                vreinterpretq_s16_u8(vzip2q_u8(low[i], high[i]))};
  }
}

// One part for each channel: the loads and stores do the interleaving.
template <int kChannels>
struct Pixels {
  U8 parts[kChannels];
};

template <int kChannels>
Pixels<kChannels> load_pixels(const std::uint8_t* from) {
  if constexpr (kChannels == 3) {
    const uint8x16x3_t all = vld3q_u8(from);
    return {{{all.val[0]}, {all.val[1]}, {all.val[2]}}};
  } else {
    const uint8x16x4_t all = vld4q_u8(from);
    return {{{all.val[0]}, {all.val[1]}, {all.val[2]}, {all.val[3]}}};
  }
}
template <int kChannels>
void store_pixels(std::uint8_t* to, const Pixels<kChannels>& pixels) {
  const U8* parts = pixels.parts;
  if constexpr (kChannels == 3) {
    const uint8x16x3_t all = {{parts[0].v, parts[1].v, parts[2].v}};
    vst3q_u8(to, all);
  } else {
    const uint8x16x4_t all = {{parts[0].v, parts[1].v, parts[2].v, parts[3].v}};
    vst4q_u8(to, all);
  }
}
template <int kChannel, int kChannels>
U8 channel(const Pixels<kChannels>& pixels) {
  return pixels.parts[kChannel];
}
template <int kChannels>
Pixels<kChannels> as_grey(U8 a) {
  return {{a, a, a}};
}

template <class T>
struct Real;

template <class T>
inline constexpr std::size_t kRealLanes = kLanes / sizeof(T);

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
  inline Real<T> zero_within(Real<T> a, Real<T> bound) {                             \
    return {vbslq_##s(vcleq_##s(vabsq_##s(a.v), bound.v), vdupq_n_##s(0), a.v)};     \
  }
ACUTANCE_REALS(float, float32x4_t, f32)
ACUTANCE_REALS(double, float64x2_t, f64)
#undef ACUTANCE_REALS

}  // namespace acutance::neon
