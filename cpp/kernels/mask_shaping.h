// The mask's formula, from the detail to the correction, in either arithmetic.
#pragma once

#include <cstdint>
#include <type_traits>

#include "kernels/blur.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::mask {

// What is done to the detail besides scaling it: nothing, or a threshold and then the limit.
enum class Shaping : std::uint8_t { none, bounded };

inline Shaping shaping_of(const Mask& settings) {
  return settings.threshold == 0 && settings.limit == kNoLimit ? Shaping::none : Shaping::bounded;
}

template <class Choose>
auto for_shaping(Shaping shaping, Choose choose) {
  return shaping == Shaping::none ? choose(Constant<Shaping::none>{})
                                  : choose(Constant<Shaping::bounded>{});
}

template <class T>
struct Constants {
  blur::Weights<T> down;
  T gain;
  T threshold;
  T limit;
  bool is_hard;
};

template <Shaping kShaping, class T>
class Shaper {
  using Vector = decltype(splat(T{}));

 public:
  explicit Shaper(const Constants<T>& constants)
      : gain_(splat(constants.gain)),
        threshold_(splat(constants.threshold)),
        minus_threshold_(splat(static_cast<T>(-constants.threshold))),
        limit_(splat(constants.limit)),
        minus_limit_(splat(static_cast<T>(-constants.limit))),
        is_hard_(constants.is_hard) {}

  Vector operator()(Vector d) const {
    if constexpr (kShaping == Shaping::none) return amplified(d);
    d = is_hard_ ? zero_within(d, threshold_) : d - min(max(d, minus_threshold_), threshold_);
    return min(max(amplified(d), minus_limit_), limit_);
  }

 private:
  [[nodiscard]] Vector amplified(Vector d) const {
    if constexpr (std::is_integral_v<T>) {
      return multiply_q15(d, gain_);
    } else {
      return d * gain_;
    }
  }

  Vector gain_, threshold_, minus_threshold_, limit_, minus_limit_;
  bool is_hard_;
};

}  // namespace acutance::ACUTANCE_TIER::mask
