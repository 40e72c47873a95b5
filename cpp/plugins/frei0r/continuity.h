// Tells from the times that a host passes whether a frame follows on from the one before.
//
// frei0r's times are seconds, but many releases of FFmpeg pass milliseconds, and nothing says
// which. So a step is judged by the steps before it.
#pragma once

#include <cmath>
#include <limits>

namespace acutance::plugins {

class Continuity {
 public:
  // The same time again does not follow: a paused editor must not average a frame with itself.
  bool follows(double time) {
    const double step = time - time_;
    const bool is_steady = std::abs(step - step_) < step_ / 10;
    const bool does_follow = step > 0 && (step <= longest_ || is_steady);
    if (does_follow) longest_ = std::fmax(kOneSecond, kMostSteps * step);
    time_ = time;
    step_ = step;
    return does_follow;
  }

 private:
  static constexpr double kOneSecond = 1;
  static constexpr double kOneSecondInMilliseconds = 1000;
  static constexpr double kMostSteps = 4;  // a host may drop a few frames

  double time_ = std::numeric_limits<double>::quiet_NaN();
  double step_ = 0;
  double longest_ = kOneSecondInMilliseconds;
};

}  // namespace acutance::plugins
