// Compiled once for each tier, with that tier's instruction set.
#include "kernels/entry.h"

#include <type_traits>
#include <variant>

#include "core/build.h"
#include "core/light.h"
#include "every_filter.h"  // CMake lists the headers of kernels/filters there
#include "kernels/builder.h"
#include "kernels/light/conversions.h"
#include "simd/simd.h"

namespace acutance::ACUTANCE_TIER {
namespace {

void build_any(const Filter& filter, Builder& builder) {
  std::visit(
      [&](const auto& settings) {
        if constexpr (kIsBuilt<std::decay_t<decltype(settings)>>) build(settings, builder);
      },
      filter);
}

}  // namespace

void choose_kernels(const Filter& filter, Planner& planner) {
  planner.plan().vector_bytes = kLanes;
  Builder builder(planner);
  if (light_of(filter) == Light::encoded) {
    build_any(filter, builder);
  } else if constexpr (kHasFloatingPoint) {
    Format format = builder.format();
    const Conversion curved = light::curved(format, planner.memory());
    format.range = Range::full;  // chroma has no black
    const LinearLight linear(builder.plan(), curved, light::plain(format));
    builder.work_in(linear);
    build_any(filter, builder);
  }
}

}  // namespace acutance::ACUTANCE_TIER
