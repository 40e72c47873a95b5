// Steepens the doubled luma and clamps it; and finds how it differs from a plain enlargement.
#pragma once

#include <cstdint>
#include <type_traits>

#include "kernels/auto/doubling.h"
#include "kernels/auto/finishing.h"

namespace acutance::ACUTANCE_TIER::automatic {

// For one cell: what the overshoot clamp allows, in words that each stand twice; and the frame
// itself. Pixel art is allowed nothing but its own values.
class CellLimits {
 public:
  std::int16_t least[kDoubledCell];
  std::int16_t most[kDoubledCell];
  std::int16_t centre[kCell];
  std::int16_t in_range[kCell];  // see `share_in_range`

  CellLimits(const StageRows& rows, const Constants& constants)
      : rows_(&rows),
        scaling_(constants.luma(rows)),
        margins_(rows, kMarginShare),
        is_pixel_art_(state_of(rows.state).tuning.is_pixel_art) {}

  // The cells come in order. `start` is in the frame's pixels.
  template <class T>
  void find(Index start) {
    std::int16_t words[5][kCell];
    if constexpr (std::is_integral_v<T>) {
      for (Index k = 0; k < kCell; k += kLanes) {
        const auto around = surroundings_of<T>(*rows_, start + k);
        const U8 all[] = {around.centre, around.low, around.high, around.brim, around.foot};
        for_each<5>([&](int i) { store_block(words[i] + k, to_row_order(words_of(all[i]))); });
      }
    } else {
      surroundings_in_words<T>(*rows_, start, scaling_, words);
    }
    for (Index k = 0; k < kCell; k += kLanes) {
      const auto at = [&](int which) { return load_block(words[is_pixel_art_ ? 0 : which] + k); };
      const I16 share = margins_(start + k);
      const I16 above = multiply_q15(as_depth(at(0) - at(4)), share);
      store_twice(least + (2 * k), at(1) - multiply_q15(as_depth(at(3) - at(0)), share));
      store_twice(most + (2 * k), min(at(2), splat(std::int16_t{32767}) - above) + above);
      store_block(centre + k, at(0));
      store_block(in_range + k,
                  is_pixel_art_ ? splat(std::int16_t{0}) : share_in_range(at(1), at(2)));
    }
  }

 private:
  const StageRows* rows_;
  Scaling scaling_;
  network::GainRamp margins_;
  bool is_pixel_art_;
};

// Its planes are the two rows. For `change_row` there follow the words that the change is to count
// from, and the share of it that holds.
template <class T, bool kForChange>
ACUTANCE_KERNEL void finish_doubled_row(const StageRows& given, const void* constants) {
  const StageRows rows = given;
  const auto& own = constants_of<Constants>(constants);
  const auto plane = [&](Index which) {
    return samples<std::int16_t>(rows.output + (which * rows.output_plane));
  };
  const std::int16_t* lines[6];
  for_each<6>([&](int k) {
    lines[k] = samples<std::int16_t>(rows.input[(k / 2) - 1] + (k % 2 * rows.input_plane));
  });
  const Steepening steepening(rows);
  network::GainRamp gains(rows, kSteepeningGain, 1);
  CellLimits limits(rows, own);
  const Averaged averaged(rows, own.strength);

  for_blocks<kDoubledCell>(rows, [&](Index start) {
    limits.find<T>(start / 2);
    for (Index k = 0; k < kDoubledCell; k += kLanes) {
      const Index i = start + k;
      const I16 gain = gains(i);
      for_each<2>([&](int row) {
        const auto at = [&](int down, int right) {
          return load_block(lines[2 + row + down] + i + right);
        };
        const I16 x = gains.is_zero() ? at(0, 0) : steepening.of_doubled(at, gain);
        store_block(plane(row) + i,
                    min(max(x, load_block(limits.least + k)), load_block(limits.most + k)));
      });
    }
    for (Index k = 0; kForChange && k < kCell; k += kLanes) {
      const Index i = (start / 2) + k;
      store_twice(plane(3) + (2 * i), load_block(limits.in_range + k));
      store_twice(plane(2) + (2 * i),
                  averaged.origin(load_block(limits.centre + k), i, [](I16 a) { return a; }));
    }
  });
}

ACUTANCE_KERNEL inline void change_row(const StageRows& given, const void* /*constants*/) {
  const StageRows rows = given;
  for_blocks<kDoubledCell>(rows, [&](Index start) {
    double_cell(rows, 2, start, [&](Index row, Index x, Pairs plain) {
      const auto at = [&](Index plane) {
        return load_pairs(samples<std::int16_t>(rows.input[0] + (plane * rows.input_plane)) + x);
      };
      store_pairs(samples<std::int16_t>(rows.output + (row * rows.output_plane)) + x,
                  multiply_q15(max(at(row), network::splat_words(0)) - plain, at(3)));
    });
  });
}

}  // namespace acutance::ACUTANCE_TIER::automatic
