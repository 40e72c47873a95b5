// Compiled once for each tier, with that tier's instruction set.
#include "kernels/entry.h"

#include <type_traits>
#include <variant>

#include "core/build.h"
#include "every_filter.h"  // CMake lists the headers of kernels/filters there
#include "kernels/builder.h"
#include "simd/simd.h"

namespace acutance::ACUTANCE_TIER {

void choose_kernels(const Filter& filter, Planner& planner) {
  planner.plan().vector_bytes = kLanes;
  Builder builder(planner);
  std::visit(
      [&](const auto& settings) {
        if constexpr (kIsBuilt<std::decay_t<decltype(settings)>>) build(settings, builder);
      },
      filter);
}

}  // namespace acutance::ACUTANCE_TIER
