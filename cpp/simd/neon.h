// NEON, on AArch64 and on ARMv7. scalar.h says what each operation means.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

#include "simd/fold.h"
#include "simd/for_each.h"

#if defined(__aarch64__) || defined(_M_ARM64)
#include "simd/neon_a64.h"
#else
#include "simd/neon_a32.h"
#endif

namespace acutance::ACUTANCE_TIER {

template <class Vector, class RegisterAt>
Vector made_of(RegisterAt register_at) {
  Vector result;
  for_each<sizeof result / 16>([&](int i) { result.v[i] = register_at(i); });
  return result;
}

#define ACUTANCE_EACH(Vector, name, intrinsic)                                \
  inline Vector name(Vector a, Vector b) {                                    \
    return made_of<Vector>([&](int i) { return intrinsic(a.v[i], b.v[i]); }); \
  }
ACUTANCE_EACH(U8, add_saturated, vqaddq_u8)
ACUTANCE_EACH(U8, subtract_saturated, vqsubq_u8)
ACUTANCE_EACH(U8, distance, vabdq_u8)
ACUTANCE_EACH(U8, average_up, vrhaddq_u8)
ACUTANCE_EACH(U8, min, vminq_u8)
ACUTANCE_EACH(U8, max, vmaxq_u8)
ACUTANCE_EACH(U8, average_down, vhaddq_u8)
ACUTANCE_EACH(I16, operator-, vsubq_s16)
ACUTANCE_EACH(I16, operator*, vmulq_s16)
ACUTANCE_EACH(I16, multiply_q15, vqrdmulhq_s16)
ACUTANCE_EACH(I16, min, vminq_s16)
ACUTANCE_EACH(I16, max, vmaxq_s16)
#undef ACUTANCE_EACH

// Left alone, GCC puts off a chain of sums to its end, and their terms spill to the stack.
inline I16 operator+(I16 a, I16 b) {
  return made_of<I16>([&](int i) {
    int16x8_t total = vaddq_s16(a.v[i], b.v[i]);
#ifdef ACUTANCE_GNU_EXTENSIONS
    __asm__("" : "+w"(total));
#endif
    return total;
  });
}

template <class UnsignedAt>
I16 as_signed(UnsignedAt unsigned_at) {
  return made_of<I16>([&](int i) { return vreinterpretq_s16_u16(unsigned_at(i)); });
}

inline I16 splat(std::int16_t value) {
  return made_of<I16>([&](int) { return vdupq_n_s16(value); });
}
inline I16 to_row_order(I16 a) { return a; }
inline I16 from_row_order(I16 a) { return a; }

inline void load_woven(const std::int16_t* from, I16& first, I16& second) {
  for_each<2 * kRegisters>([&](std::ptrdiff_t i) {
    const int16x8x2_t both = vld2q_s16(from + (16 * i));
    first.v[i] = both.val[0];
    second.v[i] = both.val[1];
  });
}
inline void store_woven(std::int16_t* to, I16 first, I16 second) {
  for_each<2 * kRegisters>([&](std::ptrdiff_t i) {
    const int16x8x2_t both = {{first.v[i], second.v[i]}};
    vst2q_s16(to + (16 * i), both);
  });
}

template <int kShift>
I16 shift_left(I16 a) {
  return made_of<I16>([&](int i) { return vshlq_n_s16(a.v[i], kShift); });
}
template <int kShift = 0>
I16 widen(U8 a) {
  return as_signed([&](int i) { return widened<kShift>(a.v[i / 2], i % 2 == 1); });
}
inline I16 widen_times(U8 a, I16 factor) {
  const uint8x16_t bytes = vreinterpretq_u8_s16(factor.v[0]);
  const uint8x16_t narrow = vuzpq_u8(bytes, bytes).val[0];
  return as_signed([&](int i) { return product(a.v[i / 2], narrow, i % 2 == 1); });
}
template <int kShift = 0>
I16 sum(U8 a, U8 b) {
  return shift_left<kShift>(
      as_signed([&](int i) { return long_sum(a.v[i / 2], b.v[i / 2], i % 2 == 1); }));
}
inline U8 narrow_saturated(I16 a) {
  return made_of<U8>([&](int i) { return narrowed(a.v[2 * i], a.v[(2 * i) + 1]); });
}
inline U8 add_saturated(U8 a, I16 b) {
  return narrow_saturated(as_signed(
      [&](int i) { return wide_sum(vreinterpretq_u16_s16(b.v[i]), a.v[i / 2], i % 2 == 1); }));
}

inline I16 average_up(I16 a, I16 b) {
  return as_signed([&](int i) {
    return vrhaddq_u16(vreinterpretq_u16_s16(a.v[i]), vreinterpretq_u16_s16(b.v[i]));
  });
}
inline I16 magnitude(I16 a) {
  return made_of<I16>([&](int i) { return vabsq_s16(a.v[i]); });
}
inline I16 zero_within(I16 a, I16 bound) {
  return as_signed([&](int i) {
    return vandq_u16(vreinterpretq_u16_s16(a.v[i]), vcgtq_s16(vabsq_s16(a.v[i]), bound.v[i]));
  });
}

using Table = SplitTable<16>;

template <int kRows>
using FoldedTable = Table;

// One instruction covers a slice of the table and leaves the other lanes alone. Neighbouring pixels
// mostly differ little, so the look-up stops at the largest index present.
template <int kCount>
void look_up(const Table& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  constexpr int kAll = kCount * kRegisters;
  const auto index_at = [&](int i) { return index[i / kRegisters].v[i % kRegisters]; };
  uint8x16_t low[kAll];
  uint8x16_t high[kAll];
  uint8x16_t largest = index_at(0);
  const Slice first_low = load_slice(table.low_bytes);
  const Slice first_high = load_slice(table.high_bytes);
  for_each<kAll>([&](int i) {
    low[i] = found_in(first_low, index_at(i));
    high[i] = found_in(first_high, index_at(i));
    if (i > 0) largest = vmaxq_u8(largest, index_at(i));
  });
  const int last = largest_of(largest);
  for (int from = kSlice; from <= last; from += kSlice) {
    const Slice more_low = load_slice(table.low_bytes + from);
    const Slice more_high = load_slice(table.high_bytes + from);
    for_each<kAll>([&](int i) {
      const uint8x16_t within = vsubq_u8(index_at(i), vdupq_n_u8(static_cast<std::uint8_t>(from)));
      low[i] = found_in_or(more_low, within, low[i]);
      high[i] = found_in_or(more_high, within, high[i]);
    });
  }
  for_each<2 * kAll>([&](int i) {
    const uint8x16_t words = vzipq_u8(low[i / 2], high[i / 2]).val[i % 2];
    found[i / (2 * kRegisters)].v[i % (2 * kRegisters)] = vreinterpretq_s16_u8(words);
  });
}

// One part for each channel: the loads and stores do the interleaving.
template <int kChannels>
struct Pixels {
  U8 parts[kChannels];
};

template <int kChannels>
Pixels<kChannels> load_pixels(const std::uint8_t* from) {
  Pixels<kChannels> pixels;
  for_each<kRegisters>([&](std::ptrdiff_t i) {
    const auto keep = [&](auto all) {
      for_each<kChannels>([&](int c) { pixels.parts[c].v[i] = all.val[c]; });
    };
    if constexpr (kChannels == 3) keep(vld3q_u8(from + (48 * i)));
    if constexpr (kChannels == 4) keep(vld4q_u8(from + (64 * i)));
  });
  return pixels;
}
template <int kChannels>
void store_pixels(std::uint8_t* to, const Pixels<kChannels>& pixels) {
  for_each<kRegisters>([&](std::ptrdiff_t i) {
    const auto part = [&](int c) { return pixels.parts[c].v[i]; };
    if constexpr (kChannels == 3) {
      const uint8x16x3_t all = {{part(0), part(1), part(2)}};
      vst3q_u8(to + (48 * i), all);
    } else {
      const uint8x16x4_t all = {{part(0), part(1), part(2), part(3)}};
      vst4q_u8(to + (64 * i), all);
    }
  });
}
template <int kChannel, int kChannels>
U8 channel(const Pixels<kChannels>& pixels) {
  return pixels.parts[kChannel];
}
template <int kChannels>
Pixels<kChannels> pixels_of(const U8 (&channels)[kChannels]) {
  Pixels<kChannels> pixels;
  for_each<kChannels>([&](int c) { pixels.parts[c] = channels[c]; });
  return pixels;
}
template <int kChannels>
Pixels<kChannels> as_grey(U8 a) {
  return {{a, a, a}};
}

}  // namespace acutance::ACUTANCE_TIER
