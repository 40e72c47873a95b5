#include "core/stencil.h"

#include <algorithm>
#include <cmath>

namespace acutance {
namespace {

// False for NaN.
bool within(double value, double low, double high) { return value >= low && value <= high; }

bool valid(const Rational& rational) {
  return within(rational.amount, 0, kMaxAmount) && within(rational.g0, kMinG0, kMaxG0) &&
         rational.axes <= Axes::y;
}

bool valid(const Laplacian& laplacian) {
  return within(laplacian.amount, 0, kMaxAmount) &&
         (laplacian.neighbours == 4 || laplacian.neighbours == 8) &&
         within(laplacian.passes, 1, kMaxPasses);
}

bool valid(const Taps& taps) {
  return taps.weights != nullptr && within(taps.radius, 0, kMaxRadius) &&
         std::all_of(taps.weights, taps.weights + taps.radius + 1,
                     [](double weight) { return within(weight, -kMaxTap, kMaxTap); });
}

bool valid(const Mask& mask) {
  return valid(mask.across) && valid(mask.down) && within(mask.amount, -kMaxAmount, kMaxAmount) &&
         mask.threshold >= 0 && mask.limit >= 0 &&
         mask.threshold_kind <= Threshold::hard_on_rounded && mask.output <= MaskOutput::blurred;
}

}  // namespace

bool is_valid(const Stencil& stencil) {
  return std::visit([](const auto& settings) { return valid(settings); }, stencil);
}

int gaussian_radius(double sigma) { return static_cast<int>(std::ceil(3 * sigma)); }

Taps gaussian_taps(double sigma, double* weights) {
  const int radius = gaussian_radius(sigma);
  double total = weights[0] = 1;
  for (int i = 1; i <= radius; ++i) {
    const double distance = i / sigma;
    weights[i] = std::exp(-0.5 * distance * distance);
    total += 2 * weights[i];
  }
  for (int i = 0; i <= radius; ++i) weights[i] /= total;
  return {weights, radius};
}

}  // namespace acutance
