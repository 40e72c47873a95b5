// Compiled once for each of the tiers in planes/kernels.h.
#include "planes/colours.h"
#include "planes/kernels.h"
#include "planes/pixelwise.h"
#include "planes/sketch.h"
#include "planes/splat.h"
#include "planes/variation.h"

namespace acutance::ACUTANCE_TIER {

planes::Kernels plane_kernels() {
  return {{colours::of<std::uint8_t>(), colours::of<std::uint16_t>(), colours::of<float>(),
           colours::of<double>()},
          pixelwise::all<float>(),
          pixelwise::all<double>(),
          {variation::solve, variation::fit_data, variation::find_shrinkage, variation::fit_slopes},
          {sketch::strong_slopes, sketch::fit_kernel},
          stack::splat};
}

}  // namespace acutance::ACUTANCE_TIER
