// What SSE4.1, AVX2 and AVX-512 have in common. scalar.h says what each operation means.
//
// A register is one, two or four 16-byte pieces, and little here moves data between pieces. The
// including header supplies the register types, the intrinsics' prefix, and:
//
//   load_pieces, store_pieces   a register whose pieces lie `spacing` bytes apart in memory
//   repeat_piece                the same 16 bytes in every piece
//   interleave_pieces           two registers' pieces in turn; separate_pieces undoes it
//   keep_where_above            a where size > bound or size is NaN, and zero elsewhere
#pragma once

#include <cstddef>
#include <cstdint>

namespace acutance::ACUTANCE_TIER {

inline constexpr std::size_t kLanes = sizeof(Register);

inline Register load_register(const void* from) {
  return ACUTANCE_MM_SI(loadu)(static_cast<const Register*>(from));
}
inline void store_register(void* to, Register a) {
  ACUTANCE_MM_SI(storeu)(static_cast<Register*>(to), a);
}

// Keeps the compiler from rewriting how a value is made.
template <class Native>
Native pinned(Native a) {
#ifdef ACUTANCE_GNU_EXTENSIONS
  __asm__("" : "+v"(a));
#endif
  return a;
}

struct U8 {
  Register v;
};

inline U8 load(const std::uint8_t* from) { return {load_register(from)}; }
inline void store(std::uint8_t* to, U8 a) { store_register(to, a.v); }
inline U8 add_saturated(U8 a, U8 b) { return {ACUTANCE_MM(adds_epu8)(a.v, b.v)}; }
inline U8 subtract_saturated(U8 a, U8 b) { return {ACUTANCE_MM(subs_epu8)(a.v, b.v)}; }
inline U8 distance(U8 a, U8 b) {
  return {ACUTANCE_MM_SI(or)(subtract_saturated(a, b).v, subtract_saturated(b, a).v)};
}
inline U8 average_up(U8 a, U8 b) { return {ACUTANCE_MM(avg_epu8)(a.v, b.v)}; }
inline U8 min(U8 a, U8 b) { return {ACUTANCE_MM(min_epu8)(a.v, b.v)}; }
inline U8 max(U8 a, U8 b) { return {ACUTANCE_MM(max_epu8)(a.v, b.v)}; }
inline U8 average_down(U8 a, U8 b) {
  const Register odd =
      ACUTANCE_MM_SI (and)(ACUTANCE_MM_SI (xor)(a.v, b.v), ACUTANCE_MM(set1_epi8)(1));
  return {ACUTANCE_MM(sub_epi8)(average_up(a, b).v, odd)};
}

// The low and the high eight lanes of each piece, as unpacking leaves them and packing wants them.
struct I16 {
  Register low, high;
};

inline I16 splat(std::int16_t value) {
  return {ACUTANCE_MM(set1_epi16)(value), ACUTANCE_MM(set1_epi16)(value)};
}
inline I16 load_block(const std::int16_t* from) {
  return {load_register(from), load_register(from + (kLanes / 2))};
}
inline void store_block(std::int16_t* to, I16 a) {
  store_register(to, a.low);
  store_register(to + (kLanes / 2), a.high);
}
inline I16 join_bytes(Register low_bytes, Register high_bytes) {
  return {ACUTANCE_MM(unpacklo_epi8)(low_bytes, high_bytes),
          ACUTANCE_MM(unpackhi_epi8)(low_bytes, high_bytes)};
}
inline U8 narrow_saturated(I16 a) { return {ACUTANCE_MM(packus_epi16)(a.low, a.high)}; }

template <int kShift = 0>
I16 sum(U8 a, U8 b) {
  // GCC would load each twice, and half of those loads straddle two cache lines.
  const I16 pairs = join_bytes(pinned(a.v), pinned(b.v));
  const Register factor = ACUTANCE_MM(set1_epi8)(1 << kShift);
  return {ACUTANCE_MM(maddubs_epi16)(pairs.low, factor),
          ACUTANCE_MM(maddubs_epi16)(pairs.high, factor)};
}
template <int kShift>
I16 shift_left(I16 a) {
  return {ACUTANCE_MM(slli_epi16)(a.low, kShift), ACUTANCE_MM(slli_epi16)(a.high, kShift)};
}

template <int kShift = 0>
I16 widen(U8 a) {
  if constexpr (kShift == 8) return join_bytes(ACUTANCE_MM_SI(setzero)(), a.v);
  return shift_left<kShift>(join_bytes(a.v, ACUTANCE_MM_SI(setzero)()));
}

// Left alone, GCC regroups a chain of sums into a tree, whose branches spill to the stack.
inline I16 operator+(I16 a, I16 b) {
  return {pinned(ACUTANCE_MM(add_epi16)(a.low, b.low)),
          pinned(ACUTANCE_MM(add_epi16)(a.high, b.high))};
}

#define ACUTANCE_WORDS(name, intrinsic)                                                    \
  inline I16 name(I16 a, I16 b) {                                                          \
    return {ACUTANCE_MM(intrinsic)(a.low, b.low), ACUTANCE_MM(intrinsic)(a.high, b.high)}; \
  }
ACUTANCE_WORDS(operator-, sub_epi16)
ACUTANCE_WORDS(operator*, mullo_epi16)
ACUTANCE_WORDS(multiply_q15, mulhrs_epi16)
ACUTANCE_WORDS(average_up, avg_epu16)
ACUTANCE_WORDS(min, min_epi16)
ACUTANCE_WORDS(max, max_epi16)
#undef ACUTANCE_WORDS

inline I16 widen_times(U8 a, I16 factor) { return widen(a) * factor; }
inline U8 add_saturated(U8 a, I16 b) { return narrow_saturated(widen(a) + b); }

inline I16 magnitude(I16 a) {
  return {ACUTANCE_MM(abs_epi16)(a.low), ACUTANCE_MM(abs_epi16)(a.high)};
}
inline I16 to_row_order(I16 a) {
  interleave_pieces(a.low, a.high);
  return a;
}
inline I16 from_row_order(I16 a) {
  separate_pieces(a.low, a.high);
  return a;
}

// The 16 pixels of one piece take four pieces of memory.
inline void load_woven(const std::int16_t* from, I16& first, I16& second) {
  static constexpr std::uint8_t kApart[] = {0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15};
  Register parts[4];
  for (std::size_t i = 0; i < 4; ++i) {
    const Register woven = load_pieces(reinterpret_cast<const std::uint8_t*>(from + (8 * i)), 64);
    parts[i] = ACUTANCE_MM(shuffle_epi8)(woven, repeat_piece(kApart));
  }
  first = {ACUTANCE_MM(unpacklo_epi64)(parts[0], parts[1]),
           ACUTANCE_MM(unpacklo_epi64)(parts[2], parts[3])};
  second = {ACUTANCE_MM(unpackhi_epi64)(parts[0], parts[1]),
            ACUTANCE_MM(unpackhi_epi64)(parts[2], parts[3])};
}
inline void store_woven(std::int16_t* to, I16 first, I16 second) {
  const Register parts[] = {ACUTANCE_MM(unpacklo_epi16)(first.low, second.low),
                            ACUTANCE_MM(unpackhi_epi16)(first.low, second.low),
                            ACUTANCE_MM(unpacklo_epi16)(first.high, second.high),
                            ACUTANCE_MM(unpackhi_epi16)(first.high, second.high)};
  for (std::size_t i = 0; i < 4; ++i)
    store_pieces(reinterpret_cast<std::uint8_t*>(to + (8 * i)), 64, parts[i]);
}

inline I16 zero_within(I16 a, I16 bound) {
  return {keep_where_above(a.low, ACUTANCE_MM(abs_epi16)(a.low), bound.low),
          keep_where_above(a.high, ACUTANCE_MM(abs_epi16)(a.high), bound.high)};
}

// XORs a shuffle of `slice` into `total`, in order, as for a sum.
inline void accumulate(Register& total, Register slice, Register index) {
  total = pinned(ACUTANCE_MM_SI(xor)(total, ACUTANCE_MM(shuffle_epi8)(slice, index)));
}

// Still interleaved. The same piece of each part, taken together, holds 16 whole pixels.
template <int kChannels>
struct Pixels {
  U8 parts[kChannels];
};

template <int kChannels>
Pixels<kChannels> load_pixels(const std::uint8_t* from) {
  Pixels<kChannels> pixels{};
  for (std::size_t i = 0; i < kChannels; ++i) {
    pixels.parts[i] = {load_pieces(from + (16 * i), std::size_t{16} * kChannels)};
  }
  return pixels;
}
template <int kChannels>
void store_pixels(std::uint8_t* to, const Pixels<kChannels>& pixels) {
  for (std::size_t i = 0; i < kChannels; ++i) {
    store_pieces(to + (16 * i), std::size_t{16} * kChannels, pixels.parts[i].v);
  }
}

// Byte-shuffle controls between one channel and interleaved pixels.
template <int kChannels>
struct PixelShuffles {
  std::uint8_t gather[kChannels][kChannels][16] = {};  // by channel, then part
  std::uint8_t scatter[kChannels][kChannels][16] = {};
  std::uint8_t spread[kChannels][16] = {};  // by part

  constexpr PixelShuffles() {
    constexpr int kZero = 0x80;
    for (int part = 0; part < kChannels; ++part) {
      for (int i = 0; i < 16; ++i) {
        for (int c = 0; c < kChannels; ++c) {
          const int byte = (i * kChannels) + c;
          gather[c][part][i] = static_cast<std::uint8_t>(byte / 16 == part ? byte % 16 : kZero);
        }
        const int byte = (16 * part) + i;
        for (int c = 0; c < kChannels; ++c) {
          scatter[c][part][i] =
              static_cast<std::uint8_t>(byte % kChannels == c ? byte / kChannels : kZero);
        }
        spread[part][i] =
            static_cast<std::uint8_t>(byte % kChannels < 3 ? byte / kChannels : kZero);
      }
    }
  }
};
template <int kChannels>
inline constexpr PixelShuffles<kChannels> kPixelShuffles{};

template <int kChannel, int kChannels>
U8 channel(const Pixels<kChannels>& pixels) {
  Register all = ACUTANCE_MM_SI(setzero)();
  for (int i = 0; i < kChannels; ++i) {
    const Register control = repeat_piece(kPixelShuffles<kChannels>.gather[kChannel][i]);
    all = ACUTANCE_MM_SI(or)(all, ACUTANCE_MM(shuffle_epi8)(pixels.parts[i].v, control));
  }
  return {all};
}
template <int kChannels>
Pixels<kChannels> pixels_of(const U8 (&channels)[kChannels]) {
  Pixels<kChannels> pixels{};
  for (int i = 0; i < kChannels; ++i) {
    for (int c = 0; c < kChannels; ++c) {
      const Register control = repeat_piece(kPixelShuffles<kChannels>.scatter[c][i]);
      pixels.parts[i].v =
          ACUTANCE_MM_SI(or)(pixels.parts[i].v, ACUTANCE_MM(shuffle_epi8)(channels[c].v, control));
    }
  }
  return pixels;
}
template <int kChannels>
Pixels<kChannels> as_grey(U8 a) {
  Pixels<kChannels> pixels{};
  for (int i = 0; i < kChannels; ++i) {
    const Register control = repeat_piece(kPixelShuffles<kChannels>.spread[i]);
    pixels.parts[i] = {ACUTANCE_MM(shuffle_epi8)(a.v, control)};
  }
  return pixels;
}

// Two registers, so that a long formula has two chains of operations to interleave.
template <class T>
struct Real;

template <class T>
inline constexpr std::size_t kRealLanes = 2 * kLanes / sizeof(T);

#define ACUTANCE_REAL_PAIR(T, name, intrinsic, first, second)     \
  inline Real<T> name(Real<T> a, Real<T> b) {                     \
    return {ACUTANCE_MM(intrinsic)((first).low, (second).low),    \
            ACUTANCE_MM(intrinsic)((first).high, (second).high)}; \
  }

// With a NaN, the minimum and maximum instructions give their second operand.
#define ACUTANCE_REALS(T, Native, s)                                                           \
  template <>                                                                                  \
  struct Real<T> {                                                                             \
    Native low, high;                                                                          \
  };                                                                                           \
  inline Real<T> splat(T value) {                                                              \
    return {ACUTANCE_MM(set1_##s)(value), ACUTANCE_MM(set1_##s)(value)};                       \
  }                                                                                            \
  inline Real<T> load(const T from[]) {                                                        \
    return {ACUTANCE_MM(loadu_##s)(from), ACUTANCE_MM(loadu_##s)(from + (kRealLanes<T> / 2))}; \
  }                                                                                            \
  inline void store(T to[], Real<T> a) {                                                       \
    ACUTANCE_MM(storeu_##s)(to, a.low);                                                        \
    ACUTANCE_MM(storeu_##s)(to + (kRealLanes<T> / 2), a.high);                                 \
  }                                                                                            \
  ACUTANCE_REAL_PAIR(T, operator+, add_##s, a, b)                                              \
  ACUTANCE_REAL_PAIR(T, operator-, sub_##s, a, b)                                              \
  ACUTANCE_REAL_PAIR(T, operator*, mul_##s, a, b)                                              \
  ACUTANCE_REAL_PAIR(T, operator/, div_##s, a, b)                                              \
  ACUTANCE_REAL_PAIR(T, min, min_##s, b, a)                                                    \
  ACUTANCE_REAL_PAIR(T, max, max_##s, b, a)                                                    \
  inline Real<T> magnitude(Real<T> a) {                                                        \
    const Native sign = ACUTANCE_MM(set1_##s)(-0.0F);                                          \
    return {ACUTANCE_MM(andnot_##s)(sign, a.low), ACUTANCE_MM(andnot_##s)(sign, a.high)};      \
  }                                                                                            \
  inline Real<T> zero_within(Real<T> a, Real<T> bound) {                                       \
    return {keep_where_above(a.low, magnitude(a).low, bound.low),                              \
            keep_where_above(a.high, magnitude(a).high, bound.high)};                          \
  }
ACUTANCE_REALS(float, FloatRegister, ps)
ACUTANCE_REALS(double, DoubleRegister, pd)
#undef ACUTANCE_REALS
#undef ACUTANCE_REAL_PAIR

}  // namespace acutance::ACUTANCE_TIER
