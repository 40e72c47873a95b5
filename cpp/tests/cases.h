// The stencils and formats that the sweeps run over.
#pragma once

#include <string>
#include <vector>

#include "core/format.h"
#include "core/stencil.h"

namespace acutance::test {

struct NamedStencil {
  std::string name;
  Stencil stencil;
};

// At least one for each kernel, at ordinary and at extreme settings.
const std::vector<NamedStencil>& stencils();

// Every layout, choice of channels and depth, at one size. Packed YUV gets an even width.
std::vector<Format> formats(int width, int height);

std::string describe(const Format& format);

}  // namespace acutance::test
