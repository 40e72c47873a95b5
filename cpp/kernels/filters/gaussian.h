// The Gaussian unsharp mask: a Mask, with the taps for a sigma.
#pragma once

#include "core/build.h"
#include "core/gaussian.h"
#include "kernels/builder.h"
#include "kernels/filters/mask.h"

namespace acutance::ACUTANCE_TIER {

// Not inlined, so that only a Gaussian's planning has its taps on the stack.
ACUTANCE_NOT_INLINED inline void build(const Gaussian& settings, Builder& builder) {
  // Beyond a sigma of 4 it takes floating point, and its taps down are spaced and few.
  constexpr int kWidest = kHasFloatingPoint ? kMaxRadius : 12;
  constexpr int kWidestDown = 12;
  if (gaussian_radius(settings.sigma) > kWidest) return;
  double across[kWidest + 1];
  double down[kWidestDown + 1];
  Mask mask{gaussian_taps(settings.sigma, across), spaced_gaussian_taps(settings.sigma, down),
            settings.amount, settings.threshold};
  mask.limit = settings.limit;
  mask.spacing = gaussian_spacing(settings.sigma);
  build(mask, builder);
}

}  // namespace acutance::ACUTANCE_TIER
