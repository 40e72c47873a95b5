// The first stages of the network: the luma as words, and from those its two paths.
//
//   d[k]  = x - the mean of ring k of its neighbours
//   skip  = x + the sum of gain[k] d[k]
//   input = gain d[0], as bytes
//
// The linear filter undoes most of the blur, and keeps the words' precision. The layers then
// add what no linear filter can. Ring 0 is a high pass that is blind to no frequency but zero.
#pragma once

#include <cstdint>
#include <cstring>

#include "kernels/auto/state.h"
#include "kernels/network/activations.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kRingRadius = 2;

// Four times x, less the pixel at (down, right) and its three turns about x.
template <class At>
Pairs ring(At at, int down, int right) {
  const Pairs centre = at(0, 0);
  return add_saturated(add_saturated(centre - at(down, right), centre - at(-down, -right)),
                       add_saturated(centre - at(right, -down), centre - at(-right, down)));
}

// The linear filter. at(down, right) gives words, and gain(k) ring k's.
struct Filtered {
  Pairs wide, near;  // four times d[0] and d[1]
  Pairs result;

  template <class At, class Gain>
  Filtered(At at, Gain gain)
      : wide(add_saturated(multiply_q15(ring(at, 1, 2), network::splat_words(16384)),
                           multiply_q15(ring(at, 2, 1), network::splat_words(16384)))),
        near(ring(at, 0, 1)) {
    Pairs sum = multiply_q15(near, gain(1));
    sum = add_saturated(sum, multiply_q15(ring(at, 1, 1), gain(2)));
    sum = add_saturated(sum, multiply_q15(ring(at, 0, 2), gain(3)));
    sum = add_saturated(sum, multiply_q15(wide, gain(0)));
    result = add_saturated(at(0, 0), add_saturated(sum, sum));
  }
};

inline Pairs as_input(Pairs feature, Pairs gain) {
  return add_saturated(multiply_q15(feature, gain), network::splat_words(network::kCentre));
}

// The average of the frames so far, or else the frame.
template <class T, bool kTakesAverage = true>
ACUTANCE_KERNEL void luma_words_row(const StageRows& rows, const void* constants) {
  const Reference& reference = state_of(rows.state).references.luma;
  auto* words = samples<std::int16_t>(rows.output);
  if (kTakesAverage && reference.has_frame) {
    std::memcpy(words, reference.average_row(rows.y), rows.count * sizeof *words);
  } else {
    write_words(samples<T>(rows.input[0]), words, static_cast<Index>(rows.count),
                constants_of<Constants>(constants).luma(rows));
  }
}

ACUTANCE_KERNEL inline void linear_path_row(const StageRows& given, const void* /*constants*/) {
  using network::kBlock;
  const StageRows rows = given;
  const std::int16_t* lines[(2 * kRingRadius) + kBlock];
  for_each<(2 * kRingRadius) + kBlock>(
      [&](int i) { lines[i] = samples<std::int16_t>(rows.input[i - kRingRadius]); });
  auto* skip = samples<std::int16_t>(rows.output + rows.output_plane);
  const Index stride = network::skip_stride(rows);

  const auto visit = [&](const network::CellGains& gains, Index x, Index offset) {
    Pairs own[kRings + 1];
    for_each<kRings + 1>([&](int k) { own[k] = gains(Index{2} * k, offset); });
    Pairs inputs[kBlock];
    for_each<kBlock>([&](int y) {
      const Filtered filtered(
          [&](int down, int right) {
            return load_pairs(lines[kRingRadius + y + down] + x + right);
          },
          [&](int k) { return own[k]; });
      store_pairs(skip + (y * stride) + x, filtered.result);
      inputs[y] = as_input(filtered.wide, own[kRings]);
    });
    store_quads(samples<std::uint8_t>(rows.output) + (network::kPlaneBytes * x), inputs[0],
                inputs[1]);
  };
  network::for_tiles<kPairWords>(rows, kRingGains, kLayerGains - kRingGains, visit);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
