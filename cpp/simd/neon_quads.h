// Byte quads on NEON. scalar_quads.h says what each operation means.
#pragma once

#include <arm_neon.h>

#include <cstddef>
#include <cstdint>

#include "simd/for_each.h"
#include "simd/neon_pairs.h"

namespace acutance::ACUTANCE_TIER {

// Its products of bytes take two signed ones, so they are stored signed.
inline constexpr int kQuadOffset = 128;

inline void store_quads(std::uint8_t* to, Pairs first, Pairs second) {
  const auto bytes = [](int16x8_t a, int16x8_t b) {
    return veorq_u8(vcombine_u8(vqmovun_s16(a), vqmovun_s16(b)), vdupq_n_u8(kQuadOffset));
  };
  const uint8x16x2_t twos =
      vzipq_u8(bytes(first.first, second.first), bytes(first.second, second.second));
  const uint16x8x2_t fours =
      vzipq_u16(vreinterpretq_u16_u8(twos.val[0]), vreinterpretq_u16_u8(twos.val[1]));
  vst1q_u8(to, vreinterpretq_u8_u16(fours.val[0]));
  vst1q_u8(to + 16, vreinterpretq_u8_u16(fours.val[1]));
}

template <int kFirst>
Pairs load_centred(const std::uint8_t* from) {
  const int8x8x4_t all = vld4_s8(reinterpret_cast<const std::int8_t*>(from));
  return {vshll_n_s8(all.val[kFirst], 7), vshll_n_s8(all.val[kFirst + 1], 7)};
}

#ifdef ACUTANCE_FOR_NEONDOT
struct Quads {
  int8x16_t low, high;  // four positions each
};

inline Quads load_quads(const std::uint8_t* from) {
  const auto* bytes = reinterpret_cast<const std::int8_t*>(from);
  return {vld1q_s8(bytes), vld1q_s8(bytes + 16)};
}
#else
using Quads = int8x8x4_t;

inline Quads load_quads(const std::uint8_t* from) {
  return vld4_s8(reinterpret_cast<const std::int8_t*>(from));
}
#endif

class DotProducts {
 public:
  explicit DotProducts(const std::int32_t* biases) {
    for_each<4>([&](int k) { low_[k] = high_[k] = vdupq_n_s32(biases[k]); });
  }

#ifdef ACUTANCE_FOR_NEONDOT
  void add(Quads inputs, const std::int8_t* weights) {
    const int8x16_t all = vld1q_s8(weights);
    add_to<0>(inputs, all);
    add_to<1>(inputs, all);
    add_to<2>(inputs, all);
    add_to<3>(inputs, all);
  }
  void flush() {}
#else
  void add(Quads inputs, const std::int8_t* weights) {
    for_each<4>([&](std::ptrdiff_t k) {
      const int8x8x4_t own = vld4_dup_s8(weights + (4 * k));
      for_each<4>([&](int c) {
        halves_[k][c / 2] = vmlal_s8(halves_[k][c / 2], inputs.val[c], own.val[c]);
      });
    });
  }
  void flush() {
    for_each<8>([&](int i) {
      int16x8_t& half = halves_[i / 2][i % 2];
      low_[i / 2] = vaddw_s16(low_[i / 2], vget_low_s16(half));
      high_[i / 2] = vaddw_s16(high_[i / 2], vget_high_s16(half));
      half = vdupq_n_s16(0);
    });
  }
#endif

  template <int kFirst, int kShift>
  [[nodiscard]] Pairs narrowed() const {
    const auto words = [&](int k) {
      return vcombine_s16(vqshrn_n_s32(low_[k], kShift), vqshrn_n_s32(high_[k], kShift));
    };
    return {words(kFirst), words(kFirst + 1)};
  }

 private:
#ifdef ACUTANCE_FOR_NEONDOT
  template <int kOutput>
  void add_to(Quads inputs, int8x16_t weights) {
    low_[kOutput] = vdotq_laneq_s32(low_[kOutput], inputs.low, weights, kOutput);
    high_[kOutput] = vdotq_laneq_s32(high_[kOutput], inputs.high, weights, kOutput);
  }
#else
  int16x8_t halves_[4][2] = {};
#endif
  int32x4_t low_[4];
  int32x4_t high_[4];
};

}  // namespace acutance::ACUTANCE_TIER
