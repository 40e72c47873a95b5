// The mask's formula, from the detail to the correction, in either arithmetic.
#pragma once

#include <cstdint>
#include <type_traits>

#include "kernels/blur.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::mask {

// What is done to the detail besides scaling it. Both thresholds come with the limit.
enum class Shaping : std::uint8_t { none, soft, hard };

inline Shaping shaping_of(const Mask& settings) {
  if (settings.threshold == 0 && settings.limit == kNoLimit) return Shaping::none;
  return settings.threshold_kind == Threshold::soft ? Shaping::soft : Shaping::hard;
}

template <class Choose>
auto for_shaping(Shaping shaping, Choose choose) {
  if (shaping == Shaping::none) return choose(Constant<Shaping::none>{});
  if (shaping == Shaping::soft) return choose(Constant<Shaping::soft>{});
  return choose(Constant<Shaping::hard>{});
}

template <class T>
struct Constants {
  blur::Weights<T> down;
  T gain;
  T threshold;
  T limit;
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
        minus_limit_(splat(static_cast<T>(-constants.limit))) {}

  Vector operator()(Vector d) const {
    if constexpr (kShaping == Shaping::none) return amplified(d);
    if constexpr (kShaping == Shaping::soft) d = d - min(max(d, minus_threshold_), threshold_);
    if constexpr (kShaping == Shaping::hard) d = zero_within(d, threshold_);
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
};

}  // namespace acutance::ACUTANCE_TIER::mask
