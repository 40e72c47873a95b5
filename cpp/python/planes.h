// Gives Python the loops of planes/kernels.h.
#pragma once

#include <pybind11/pybind11.h>

namespace acutance {

void define_planes(pybind11::module_& module);

}  // namespace acutance
