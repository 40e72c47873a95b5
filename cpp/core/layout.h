// Cuts a pixel layout into planes, and those into the tracks that are filtered.
#pragma once

#include <cstdint>

#include "core/plan.h"

namespace acutance {

Geometry geometry_of(const Format& format);

enum class Part : std::uint8_t { luma, colour, all };

// A step with the tracks for that part of the picture; grey has none for colour. It leaves their
// row functions to the kernels.
Step step_for(const Format& format, Part part);

}  // namespace acutance
