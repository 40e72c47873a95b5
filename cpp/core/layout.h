// Cuts a pixel layout into planes, and those into the tracks that are filtered.
#pragma once

#include "core/plan.h"

namespace acutance {

void lay_out_planes(Plan& plan);

// These two leave the tracks' row functions to the kernels. The second follows the first, and makes
// the tracks cover every channel.
void add_luma_tracks(const Format& format, Step& step);
void add_other_tracks(const Format& format, Step& step);

}  // namespace acutance
