// Cuts a pixel layout into planes, and each plane into the tracks that are filtered.
#pragma once

#include "core/plan.h"

namespace acutance {

bool is_valid(const Format& format);

// Fills in the planes of `plan` from its format, all but their row functions.
void lay_out_planes(Plan& plan);

}  // namespace acutance
