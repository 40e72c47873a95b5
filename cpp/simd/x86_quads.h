// Byte quads on x86. scalar_quads.h says what each operation means.
#pragma once

#include <cstdint>
#include <cstring>

#include "simd/for_each.h"
#include "simd/x86_pairs.h"

namespace acutance::ACUTANCE_TIER {

struct Quads {
  Register v;
};

inline constexpr int kQuadOffset = 0;

// Packing leaves the words of two registers side by side, and this takes them in turn.
inline Register in_turn(Register packed) {
  static constexpr std::uint8_t kInTurn[] = {0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15};
  return ACUTANCE_MM(shuffle_epi8)(packed, repeat_piece(kInTurn));
}

inline Quads load_quads(const std::uint8_t* from) { return {pinned(load_register(from))}; }
inline void store_quads(std::uint8_t* to, Pairs first, Pairs second) {
  store_register(to, in_turn(ACUTANCE_MM(packus_epi16)(first.v, second.v)));
}

template <int kFirst>
Pairs load_centred(const std::uint8_t* from) {
  constexpr std::uint8_t kZero = 0x80;
  static constexpr std::uint8_t kToWords[] = {
      kFirst,     kZero, kFirst + 1, kZero, kFirst + 4,  kZero, kFirst + 5,  kZero,
      kFirst + 8, kZero, kFirst + 9, kZero, kFirst + 12, kZero, kFirst + 13, kZero};
  const Register words = ACUTANCE_MM(shuffle_epi8)(load_register(from), repeat_piece(kToWords));
  return shift_left<7>(Pairs{words} - Pairs{ACUTANCE_MM(set1_epi16)(128)});
}

class DotProducts {
 public:
  explicit DotProducts(const std::int32_t* biases) {
    for_each<4>([&](int k) { sums_[k] = ACUTANCE_MM(set1_epi32)(biases[k]); });
  }

#ifdef ACUTANCE_FOR_AVX512VBMI
  void add(Quads inputs, const std::int8_t* weights) {
    for_each<4>([&](int k) {
      sums_[k] = ACUTANCE_MM(dpbusd_epi32)(sums_[k], inputs.v, splat_quad(weights, k));
    });
  }
  void flush() {}
#else
  void add(Quads inputs, const std::int8_t* weights) {
    for_each<4>([&](int k) {
      const Register products = ACUTANCE_MM(maddubs_epi16)(inputs.v, splat_quad(weights, k));
      halves_[k] = pinned(ACUTANCE_MM(add_epi16)(halves_[k], products));
    });
  }
  void flush() {
    for_each<4>([&](int k) {
      const Register both = ACUTANCE_MM(madd_epi16)(halves_[k], ACUTANCE_MM(set1_epi16)(1));
      sums_[k] = ACUTANCE_MM(add_epi32)(sums_[k], both);
      halves_[k] = ACUTANCE_MM_SI(setzero)();
    });
  }
#endif

  template <int kFirst, int kShift>
  [[nodiscard]] Pairs narrowed() const {
    return {in_turn(ACUTANCE_MM(packs_epi32)(ACUTANCE_MM(srai_epi32)(sums_[kFirst], kShift),
                                             ACUTANCE_MM(srai_epi32)(sums_[kFirst + 1], kShift)))};
  }

 private:
  static Register splat_quad(const std::int8_t* weights, std::ptrdiff_t output) {
    std::int32_t four = 0;
    std::memcpy(&four, weights + (4 * output), sizeof four);
    return ACUTANCE_MM(set1_epi32)(four);
  }

  Register sums_[4];
#ifndef ACUTANCE_FOR_AVX512VBMI
  Register halves_[4] = {};
#endif
};

}  // namespace acutance::ACUTANCE_TIER
