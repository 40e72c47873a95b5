// One lane of plain C++: the portable tier, and the definition of the vector layer.
#pragma once

#include <cstddef>
#include <cstdint>

#include "simd/fold.h"
#include "simd/scalar_reals.h"

namespace acutance::scalar {

inline constexpr std::size_t kLanes = 1;  // of U8 and of I16

// Bytes.

struct U8 {
  std::uint8_t v;
};

inline U8 to_u8(int value) { return {static_cast<std::uint8_t>(value)}; }
inline U8 saturate(int value) {
  if (value < 0) return {0};
  return to_u8(value > 255 ? 255 : value);
}

inline U8 load(const std::uint8_t* from) { return {*from}; }
inline void store(std::uint8_t* to, U8 a) { *to = a.v; }
inline U8 add_saturated(U8 a, U8 b) { return saturate(a.v + b.v); }
inline U8 subtract_saturated(U8 a, U8 b) { return saturate(a.v - b.v); }
inline U8 distance(U8 a, U8 b) { return to_u8(a.v > b.v ? a.v - b.v : b.v - a.v); }
inline U8 average_up(U8 a, U8 b) { return to_u8((a.v + b.v + 1) >> 1); }
inline U8 min(U8 a, U8 b) { return a.v < b.v ? a : b; }
inline U8 max(U8 a, U8 b) { return a.v > b.v ? a : b; }
inline U8 average_down(U8 a, U8 b) { return to_u8((a.v + b.v) >> 1); }

// Signed words, as many as a U8 has bytes. Arithmetic wraps. The order of the lanes is the tier's
// own, also in memory: what `store_block` wrote, only `load_block` at the same address can read.

struct I16 {
  std::int16_t v;
};

inline I16 to_i16(int value) { return {static_cast<std::int16_t>(value)}; }

inline I16 splat(std::int16_t value) { return {value}; }
inline I16 load_block(const std::int16_t* from) { return {*from}; }
inline void store_block(std::int16_t* to, I16 a) { *to = a.v; }
// Stored in row order, words can be loaded from any place along the row. They are then fit for
// arithmetic with others in row order, but not for mixing with bytes.
inline I16 to_row_order(I16 a) { return a; }
inline I16 from_row_order(I16 a) { return a; }
// Two words of each pixel in turn, in row order.
inline void load_woven(const std::int16_t* from, I16& first, I16& second) {
  first = {from[0]};
  second = {from[1]};
}
inline void store_woven(std::int16_t* to, I16 first, I16 second) {
  to[0] = first.v;
  to[1] = second.v;
}
// For shifts up to 8. The result is a word.
template <int kShift = 0>
I16 widen(U8 a) {
  return to_i16(a.v << kShift);
}
// `factor` is from 0 to 255, and the same in every lane.
inline I16 widen_times(U8 a, I16 factor) { return to_i16(a.v * factor.v); }
inline U8 narrow_saturated(I16 a) { return saturate(a.v); }

// (a + b) << kShift, for shifts up to 6.
template <int kShift = 0>
I16 sum(U8 a, U8 b) {
  return to_i16((a.v + b.v) << kShift);
}
template <int kShift>
I16 shift_left(I16 a) {
  return to_i16(a.v * (1 << kShift));
}

inline I16 operator+(I16 a, I16 b) { return to_i16(a.v + b.v); }
inline I16 operator-(I16 a, I16 b) { return to_i16(a.v - b.v); }
inline I16 operator*(I16 a, I16 b) { return to_i16(a.v * b.v); }
// The sum does not wrap.
inline U8 add_saturated(U8 a, I16 b) { return saturate(a.v + b.v); }
// a * b / 2^15, with halves rounded up. The two must not both be -32768.
inline I16 multiply_q15(I16 a, I16 b) { return to_i16(((a.v * b.v) + 0x4000) >> 15); }
// Takes the words as unsigned.
inline I16 average_up(I16 a, I16 b) { return to_i16(((a.v & 0xFFFF) + (b.v & 0xFFFF) + 1) >> 1); }
// `a` is not -32768.
inline I16 magnitude(I16 a) { return to_i16(a.v < 0 ? -a.v : a.v); }
inline I16 min(I16 a, I16 b) { return a.v < b.v ? a : b; }
inline I16 max(I16 a, I16 b) { return a.v > b.v ? a : b; }
// Zero where |a| <= bound, and a elsewhere. `a` is not -32768.
inline I16 zero_within(I16 a, I16 bound) { return a.v <= bound.v && -a.v <= bound.v ? I16{0} : a; }

// A table of 256 words, laid out for the tier's fastest look-up.

struct Table {
  std::int16_t words[256];
};

// For a Fold with so many rows.
template <int kRows>
using FoldedTable = Table;

inline void fill(Table& table, const Fold& fold) {
  for (int i = 0; i < 256; ++i) table.words[i] = fold.at(i);
}

// Several vectors at once, which lets a tier share the work of fetching the table.
template <int kCount>
void look_up(const Table& table, const U8 (&index)[kCount], I16 (&found)[kCount]) {
  for (int i = 0; i < kCount; ++i) found[i] = {table.words[index[i].v]};
}

// kLanes interleaved pixels of three or four bytes, arranged in `parts` as the tier likes.

template <int kChannels>
struct Pixels {
  U8 parts[kChannels];
};

template <int kChannels>
Pixels<kChannels> load_pixels(const std::uint8_t* from) {
  Pixels<kChannels> pixels{};
  for (int i = 0; i < kChannels; ++i) pixels.parts[i] = {from[i]};
  return pixels;
}
template <int kChannels>
void store_pixels(std::uint8_t* to, const Pixels<kChannels>& pixels) {
  for (int i = 0; i < kChannels; ++i) to[i] = pixels.parts[i].v;
}
template <int kChannel, int kChannels>
U8 channel(const Pixels<kChannels>& pixels) {
  return pixels.parts[kChannel];
}
template <int kChannels>
Pixels<kChannels> pixels_of(const U8 (&channels)[kChannels]) {
  Pixels<kChannels> pixels{};
  for (int i = 0; i < kChannels; ++i) pixels.parts[i] = channels[i];
  return pixels;
}
// `a` in each of the first three channels, and zero in a fourth.
template <int kChannels>
Pixels<kChannels> as_grey(U8 a) {
  return {{a, a, a}};
}

}  // namespace acutance::scalar
