// One lane of byte quads and their dot products: the rest of the definition in scalar.h.
#pragma once

#include <cstdint>

#include "simd/scalar_pairs.h"

namespace acutance::scalar {

// Four channels of one position, as unsigned bytes. There are as many positions as a Pairs has.
struct Quads {
  std::uint8_t v[4];
};

// What a tier takes from each byte before it multiplies. It may do so as it stores them.
inline constexpr int kQuadOffset = 0;

inline Quads load_quads(const std::uint8_t* from) { return {{from[0], from[1], from[2], from[3]}}; }
// Saturates.
inline void store_quads(std::uint8_t* to, Pairs first, Pairs second) {
  to[0] = narrow_saturated(first.first).v;
  to[1] = narrow_saturated(first.second).v;
  to[2] = narrow_saturated(second.first).v;
  to[3] = narrow_saturated(second.second).v;
}

// Channels kFirst and the next, less 128, with 7 fraction bits.
template <int kFirst>
Pairs load_centred(const std::uint8_t* from) {
  return {to_i16((from[kFirst] - 128) * 128), to_i16((from[kFirst + 1] - 128) * 128)};
}

// Four output channels. Without dot products a tier sums in 16 bits, the first two inputs of a quad
// apart from the last two. So until `flush`, the positive weights of either half may total at most
// 128 for each output, and the negative ones likewise.
class DotProducts {
 public:
  explicit DotProducts(const std::int32_t* biases) {
    for (int i = 0; i < 4; ++i) sums_[i] = biases[i];
  }

  // The weights run by output, and then by input.
  void add(Quads inputs, const std::int8_t* weights) {
    for (int i = 0; i < 16; ++i) sums_[i / 4] += inputs.v[i % 4] * weights[i];
  }
  void flush() {}

  // Outputs kFirst and the next: shifted right, rounding down, and saturated.
  template <int kFirst, int kShift>
  [[nodiscard]] Pairs narrowed() const {
    return {saturated_word(sums_[kFirst] >> kShift), saturated_word(sums_[kFirst + 1] >> kShift)};
  }

 private:
  std::int32_t sums_[4] = {};
};

}  // namespace acutance::scalar
