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

// The average of the frames so far, or else the frame.
template <class T>
ACUTANCE_KERNEL void luma_words_row(const StageRows& rows, const void* constants) {
  const Reference& reference = state_of(rows.state).references.luma;
  auto* words = samples<std::int16_t>(rows.output);
  if (reference.has_frame) {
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
    const auto at = [&](int y, int right) {
      return load_pairs(lines[kRingRadius + y] + x + right);
    };
    Pairs sums[kBlock];
    Pairs inputs[kBlock];
    for_each<kBlock>([&](int y) { sums[y] = network::splat_words(0); });
    // Four times x, less the pixel at (down, right) and its three turns about x.
    const auto ring = [&](int y, int down, int right) {
      const Pairs centre = at(y, 0);
      return add_saturated(
          add_saturated(centre - at(y + down, right), centre - at(y - down, -right)),
          add_saturated(centre - at(y + right, -down), centre - at(y - right, down)));
    };
    const auto add = [&](Index index, int down, int right) {
      const Pairs gain = gains(2 * index, offset);
      for_each<kBlock>([&](int y) {
        sums[y] = add_saturated(sums[y], multiply_q15(ring(y, down, right), gain));
      });
    };
    add(1, 0, 1);
    add(2, 1, 1);
    add(3, 0, 2);
    const Pairs gain = gains(0, offset);
    const Pairs input_gain = gains(kInputGain - kRingGains, offset);
    for_each<kBlock>([&](int y) {
      const Pairs half = network::splat_words(16384);
      const Pairs d =
          add_saturated(multiply_q15(ring(y, 1, 2), half), multiply_q15(ring(y, 2, 1), half));
      sums[y] = add_saturated(sums[y], multiply_q15(d, gain));
      store_pairs(skip + (y * stride) + x,
                  add_saturated(at(y, 0), add_saturated(sums[y], sums[y])));
      inputs[y] =
          add_saturated(multiply_q15(d, input_gain), network::splat_words(network::kCentre));
    });
    store_quads(samples<std::uint8_t>(rows.output) + (network::kPlaneBytes * x), inputs[0],
                inputs[1]);
  };
  network::for_tiles<kPairWords>(rows, kRingGains, kLayerGains - kRingGains, visit);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
