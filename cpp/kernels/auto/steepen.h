// Steepens edges with no halo: a pixel moves toward the lightest or darkest of its neighbours, and
// stops short of it.
//
//   d = x - the mean of the pixels 1 and 2 away along the axes, less a dead zone
//   y = x + clamp(gain d, 0.6 (darkest - x), 0.6 (lightest - x))
//
// The extremes are of x and its four neighbours. The gain, with 12 fraction bits, is the tuning's.
#pragma once

#include <cstdint>

#include "kernels/auto/learnt.h"
#include "kernels/auto/words.h"
#include "kernels/blur.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

class Steepener {
 public:
  explicit Steepener(const StageRows& rows)
      : column_(rows),
        gains_(rows, Tuning::kSteepening),
        dead_zone_(splat(learnt_of(rows.learnt).dead_zone)),
        minus_dead_zone_(splat(std::int16_t{0}) - dead_zone_) {}

  // For blocks in order.
  I16 operator()(Index i) {
    const auto at = [&](int down, int right) { return load_block(column_[down] + i + right); };
    const auto mean_at = [&](int k) {
      return average_up(average_up(at(0, -k), at(0, k)), average_up(at(-k, 0), at(k, 0)));
    };
    const I16 x = at(0, 0);
    const I16 darkest = min(min(min(at(0, -1), at(0, 1)), min(at(-1, 0), at(1, 0))), x);
    const I16 lightest = max(max(max(at(0, -1), at(0, 1)), max(at(-1, 0), at(1, 0))), x);

    I16 d = x - average_up(mean_at(1), mean_at(2));
    d = d - min(max(d, minus_dead_zone_), dead_zone_);
    d = shift_left<3>(min(max(d, splat(std::int16_t{-4095})), splat(std::int16_t{4095})));
    const I16 share = splat(kShareOfRoom);
    return x + min(max(multiply_q15(d, gains_(i)), multiply_q15(darkest - x, share)),
                   multiply_q15(lightest - x, share));
  }

 private:
  static constexpr std::int16_t kShareOfRoom = 19661;

  blur::Column<2, std::int16_t> column_;
  Slope gains_;
  I16 dead_zone_, minus_dead_zone_;
};

ACUTANCE_KERNEL inline void steepen_row(const StageRows& rows, const void* /*constants*/) {
  write_blocks(rows, Steepener(rows));
}

template <Finish kFinish>
ACUTANCE_KERNEL void steepen_bytes_row(const StageRows& rows, const void* constants) {
  const I16 to_whole = splat(constants_of<std::int16_t>(constants));
  Steepener steepened(rows);
  write_corrected<kFinish>(rows, [&](Index i, U8 x) {
    return multiply_q15(from_row_order(steepened(i)) - words_of(x), to_whole);
  });
}

}  // namespace acutance::ACUTANCE_TIER::automatic
