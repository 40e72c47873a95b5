// The one symbol that each tier's copy of the kernels exports.
#pragma once

#include "core/plan.h"

namespace acutance {

// Appends the filter's steps, with their arithmetic, stages, loads and stores.
using ChooseKernels = void(const Filter& filter, Planner& planner);

// clang-format off
namespace scalar     { ChooseKernels choose_kernels; }
namespace sse4       { ChooseKernels choose_kernels; }
namespace avx2       { ChooseKernels choose_kernels; }
namespace avx512     { ChooseKernels choose_kernels; }
namespace avx512vbmi { ChooseKernels choose_kernels; }
namespace neon       { ChooseKernels choose_kernels; }
// clang-format on

}  // namespace acutance
