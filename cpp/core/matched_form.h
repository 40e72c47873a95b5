// The constants of Matched's formula (kernels/matched.h) for a blur and a noise.
#pragma once

namespace acutance {

struct MatchedForm {
  static constexpr int kRadius = 4;

  double taps[kRadius];  // from distance 1 outward; the centre makes their total 1
  double outer;
  double calm;
  double busy;
  double level;
};

// Interpolates the fitted table, so that the form changes smoothly with both.
MatchedForm matched_form(double blur, double noise);

}  // namespace acutance
