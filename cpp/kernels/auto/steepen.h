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
#include "kernels/blur.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

class Steepening {
 public:
  static constexpr std::int16_t kShareOfRoom = 19661;

  explicit Steepening(const StageRows& rows)
      : dead_zone_(splat(learnt_of(rows.learnt).dead_zone)),
        minus_dead_zone_(splat(std::int16_t{0}) - dead_zone_) {}

  // The change to x, between `least` and `most`. `d` still has its dead zone.
  I16 operator()(I16 d, I16 gain, I16 least, I16 most) const {
    d = d - min(max(d, minus_dead_zone_), dead_zone_);
    d = shift_left<3>(min(max(d, splat(std::int16_t{-4095})), splat(std::int16_t{4095})));
    return min(max(multiply_q15(d, gain), least), most);
  }

 private:
  I16 dead_zone_, minus_dead_zone_;
};

// The darkest or the lightest of x and its neighbours.
template <class At, class Choose>
auto extreme(At at, Choose choose) {
  return choose(choose(choose(at(0, -1), at(0, 1)), choose(at(-1, 0), at(1, 0))), at(0, 0));
}
inline constexpr auto kDarker = [](auto a, auto b) { return min(a, b); };
inline constexpr auto kLighter = [](auto a, auto b) { return max(a, b); };

ACUTANCE_KERNEL inline void steepen_row(const StageRows& rows, const void* /*constants*/) {
  const blur::Column<2, std::int16_t> column(rows);
  const Steepening change(rows);
  const I16 share = splat(Steepening::kShareOfRoom);
  Slope gains(rows, Tuning::kSteepening);

  write_blocks(rows, [&](Index i) {
    const auto at = [&](int down, int right) { return load_block(column[down] + i + right); };
    const auto mean_at = [&](int k) {
      return average_up(average_up(at(0, -k), at(0, k)), average_up(at(-k, 0), at(k, 0)));
    };
    const I16 x = at(0, 0);
    return x + change(x - average_up(mean_at(1), mean_at(2)), gains(i),
                      multiply_q15(extreme(at, kDarker) - x, share),
                      multiply_q15(extreme(at, kLighter) - x, share));
  });
}

// The same for the low effort, whose Matched gives bytes, and which has one gain for the frame.
template <Finish kFinish>
ACUTANCE_KERNEL void steepen_bytes_row(const StageRows& rows, const void* constants) {
  const blur::Column<2, std::uint8_t> column(rows);
  const Steepening change(rows);
  const I16 share = splat(Steepening::kShareOfRoom);
  const I16 minus_share = splat(std::int16_t{-Steepening::kShareOfRoom});
  const I16 gain = splat(learnt_of(rows.learnt).tunings()->words[Tuning::kSteepening]);
  const I16 to_whole = splat(constants_of<std::int16_t>(constants));

  write_corrected<kFinish>(rows, [&](Index i, U8 original) {
    const auto at = [&](int down, int right) { return load(column[down] + i + right); };
    const auto sum_at = [&](int k) { return sum(at(0, -k), at(0, k)) + sum(at(-k, 0), at(k, 0)); };
    const U8 x = at(0, 0);
    const I16 steepened =
        widen<6>(x) +
        change(widen<6>(x) - shift_left<3>(sum_at(1) + sum_at(2)), gain,
               multiply_q15(widen<6>(subtract_saturated(x, extreme(at, kDarker))), minus_share),
               multiply_q15(widen<6>(subtract_saturated(extreme(at, kLighter), x)), share));
    return multiply_q15(steepened - widen<6>(original), to_whole);
  });
}

}  // namespace acutance::ACUTANCE_TIER::automatic
