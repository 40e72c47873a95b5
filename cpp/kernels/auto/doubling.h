// The first stages of a network that doubles the luma.
//
//   skip  = Lanczos(x + the sum of gain[k] d[k])                  d[k]: see linear_path.h
//   input = gain (d[0], d[1], the slope across, the slope down), as bytes
//
// Its rows are twice as long as the frame's from the start, with each word twice. So a pair of
// words is one pixel of the frame, and one position of the layers.
#pragma once

#include <cstdint>

#include "kernels/auto/linear_path.h"
#include "kernels/resampling.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kDoubledCell = 2 * kCell;
inline constexpr int kLanczosRadius = 3;

constexpr RowShape doubled_words(int planes) {
  return spanning(Span::doubled, {sizeof(std::int16_t), planes, 0, network::kBlock});
}

// By the distance from -3 to 3: the weights for the first of two new pixels, and for the second.
struct DoublingWeights {
  std::int16_t at[(2 * kLanczosRadius) + 1][2] = {};

  constexpr DoublingWeights() {
    const auto weight = [](int k) {
      return resampling::weight_at(resampling::Kernel::lanczos, k - kLanczosRadius - 0.25);
    };
    double total = 0;
    for (int k = 0; k <= 2 * kLanczosRadius; ++k) total += weight(k);
    for (int k = 0; k <= 2 * kLanczosRadius; ++k) {
      const double word = 32768 * weight(k) / total;
      at[k][1] = at[(2 * kLanczosRadius) - k][0] =
          static_cast<std::int16_t>(word + (word < 0 ? -0.5 : 0.5));
    }
  }
};
inline constexpr DoublingWeights kDoublingWeights;

// Doubles one cell of a plane's rows. Calls keep(row 0 or 1, x, words).
template <class Keep>
void double_cell(const StageRows& rows, Index plane, Index start, Keep keep) {
  constexpr Index kMargin = 8;
  constexpr Index kWidth = kPairWords;
  const auto count = bounded<Index>(static_cast<Index>(rows.count) - start, 0, kDoubledCell);
  std::int16_t tall[2][kDoubledCell + (2 * kMargin) + kWidth];
  for (Index i = 0; i < count + (2 * kMargin); i += kWidth) {
    const auto at = [&](int down) {
      return load_pairs(samples<std::int16_t>(rows.input[down] + (plane * rows.input_plane)) +
                        start - kMargin + i);
    };
    const Pairs centre = at(0);
    for_each<2>([&](int row) {
      Pairs sum = network::splat_words(0);
      for_each<(2 * kLanczosRadius) + 1>([&](int k) {
        const std::int16_t weight = kDoublingWeights.at[k][row];
        if (k == kLanczosRadius || weight == 0) return;
        sum = sum + multiply_q15(at(k - kLanczosRadius) - centre, network::splat_words(weight));
      });
      store_pairs(tall[row] + i, max(add_saturated(centre, sum), network::splat_words(0)));
    });
  }
  for (Index i = 0; i < count; i += kWidth) {
    for_each<2>([&](int row) {
      const auto at = [&](Index right) {
        return load_pairs(tall[row] + kMargin + i + (2 * right));
      };
      Pairs sum = network::splat_words(0);
      for_each<(2 * kLanczosRadius) + 1>([&](int k) {
        if (k == kLanczosRadius) return;
        sum =
            sum + multiply_q15(at(k - kLanczosRadius) - at(0), splat_pair(kDoublingWeights.at[k]));
      });
      keep(row, start + i, max(add_saturated(at(0), sum), network::splat_words(0)));
    });
  }
}

// From a vector in row order.
inline void store_twice(std::int16_t* to, I16 words) {
  store_woven(to, from_row_order(words), from_row_order(words));
}

ACUTANCE_KERNEL inline void each_twice_row(const StageRows& rows, const void* /*constants*/) {
  const auto* from = samples<std::int16_t>(rows.input[0]);
  auto* to = samples<std::int16_t>(rows.output);
  const auto count = static_cast<Index>(rows.count / 2);
  for (Index i = 0; i < count; i += kLanes) store_twice(to + (2 * i), load_block(from + i));
}

// Its planes are the linear filter's result, and for a network the two pairs of its inputs.
template <bool kHasLayers>
ACUTANCE_KERNEL void doubling_paths_row(const StageRows& given, const void* /*constants*/) {
  const StageRows rows = given;
  const std::int16_t* lines[(2 * kRingRadius) + 1];
  for_each<(2 * kRingRadius) + 1>(
      [&](int i) { lines[i] = samples<std::int16_t>(rows.input[i - kRingRadius]); });
  const auto visit = [&](const network::CellGains& gains, Index x, Index offset) {
    const auto at = [&](int down, Index right) {
      return load_pairs(lines[kRingRadius + down] + x + (2 * right));
    };
    const auto keep = [&](Index plane, Pairs words) {
      store_pairs(samples<std::int16_t>(rows.output + (plane * rows.output_plane)) + x, words);
    };
    const auto gain = [&](Index k) { return gains(2 * k, offset); };
    const Filtered filtered(at, gain);
    keep(0, max(filtered.result, network::splat_words(0)));
    if constexpr (kHasLayers) {
      keep(1, as_input(crossed(filtered.wide, filtered.near), gain(kRings)));
      keep(2, as_input(crossed(at(0, 1) - at(0, -1), at(1, 0) - at(-1, 0)), gain(kRings + 1)));
    }
  };
  network::for_tiles<kPairWords>(rows, kRingGains, kDoublingLayerGains - kRingGains, visit);
}

// It gives a network's input with its skip connection, or else the two rows as planes.
template <bool kHasLayers>
ACUTANCE_KERNEL void doubling_row(const StageRows& given, const void* /*constants*/) {
  const StageRows rows = given;
  auto* first = samples<std::int16_t>(rows.output + (kHasLayers ? rows.output_plane : 0));
  const Index stride = kHasLayers ? network::skip_stride(rows) : rows.output_plane / 2;
  for_blocks<kDoubledCell>(rows, [&](Index start) {
    double_cell(rows, 0, start, [&](Index row, Index x, Pairs words) {
      store_pairs(first + (row * stride) + x, words);
    });
  });
  if constexpr (kHasLayers) {
    for_blocks<kPairWords>(rows, [&](Index x) {
      const auto pairs = [&](Index plane) {
        return load_pairs(samples<std::int16_t>(rows.input[0] + (plane * rows.input_plane)) + x);
      };
      store_quads(samples<std::uint8_t>(rows.output) + (network::kPlaneBytes * x), pairs(1),
                  pairs(2));
    });
  }
}

}  // namespace acutance::ACUTANCE_TIER::automatic
