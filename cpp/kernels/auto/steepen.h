// Steepens edges with no halo: a pixel moves toward the lightest or darkest of its neighbours, and
// stops short of it.
//
//   d = x - the mean of the pixels 1 and 2 away along the axes, less a dead zone
//   y = x + clamp(gain d, 0.6 (darkest - x), 0.6 (lightest - x))
//
// The extremes are of x and its four neighbours. In a doubled picture, the mean and the extremes
// are both of the eight pixels a knight's move away. The gain has 12 fraction bits.
#pragma once

#include <cstdint>

#include "kernels/auto/state.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The darkest or the lightest of x and its neighbours.
template <class At, class Choose>
auto extreme(At at, Choose choose) {
  return choose(choose(choose(at(0, -1), at(0, 1)), choose(at(-1, 0), at(1, 0))), at(0, 0));
}
inline constexpr auto kDarker = [](auto a, auto b) { return min(a, b); };
inline constexpr auto kLighter = [](auto a, auto b) { return max(a, b); };

class Steepening {
 public:
  static constexpr std::int16_t kShareOfRoom = 19661;

  explicit Steepening(const StageRows& rows)
      : dead_zone_(splat(state_of(rows.state).tuning.dead_zone)) {}

  // The change to x, between `least` and `most`. `d` still has its dead zone.
  [[nodiscard]] I16 change(I16 d, I16 gain, I16 least, I16 most) const {
    d = d - min(max(d, splat(std::int16_t{0}) - dead_zone_), dead_zone_);
    d = shift_left<3>(min(max(d, splat(std::int16_t{-4095})), splat(std::int16_t{4095})));
    return min(max(multiply_q15(d, gain), least), most);
  }

  // at(down, right) gives words in row order.
  template <class At>
  I16 operator()(At at, I16 gain) const {
    const auto mean_at = [&](int k) {
      return average_up(average_up(at(0, -k), at(0, k)), average_up(at(-k, 0), at(k, 0)));
    };
    const I16 x = at(0, 0);
    const I16 share = splat(kShareOfRoom);
    return x + change(x - average_up(mean_at(1), mean_at(2)), gain,
                      multiply_q15(extreme(at, kDarker) - x, share),
                      multiply_q15(extreme(at, kLighter) - x, share));
  }

  template <class At>
  [[nodiscard]] I16 of_doubled(At at, I16 gain) const {
    const I16 x = at(0, 0);
    I16 darkest = x;
    I16 lightest = x;
    const auto facing = [&](int down, int right) {
      const I16 first = at(down, right);
      const I16 second = at(-down, -right);
      darkest = min(darkest, min(first, second));
      lightest = max(lightest, max(first, second));
      return average_up(first, second);
    };
    const I16 means[] = {facing(1, 2), facing(2, -1), facing(2, 1), facing(1, -2)};
    const I16 mean = average_up(average_up(means[0], means[1]), average_up(means[2], means[3]));
    const I16 share = splat(kShareOfRoom);
    return x + change(x - mean, gain, multiply_q15(darkest - x, share),
                      multiply_q15(lightest - x, share));
  }

 private:
  I16 dead_zone_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
