// The taps of a Gaussian blur, at every row or at spaced ones.
#pragma once

#include "core/filters.h"

namespace acutance {

// The sampled Gaussian, cut at ceil(3 sigma) and normalised. `weights` holds radius + 1 values.
int gaussian_radius(double sigma);
Taps gaussian_taps(double sigma, double* weights);

// A quadratic B-spline whose pieces are `spacing` rows long, at a distance from its centre.
double spline(int distance, int spacing);
int spline_radius(int spacing);

// The spacing for a Gaussian: 1 while the exact blur is about as fast. At any picture, the blur is
// then within about one 8-bit code of the exact one.
int gaussian_spacing(double sigma);
// The taps down for that spacing. `weights` holds as many values as for the exact taps.
Taps spaced_gaussian_taps(double sigma, double* weights);

}  // namespace acutance
