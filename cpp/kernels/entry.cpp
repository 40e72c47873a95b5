// Compiled once for each tier, with that tier's instruction set.
#include "kernels/entry.h"

#include <type_traits>
#include <variant>

#include "core/build.h"
#include "kernels/builder.h"
#include "kernels/laplacian.h"
#include "kernels/mask.h"
#include "kernels/matched.h"
#include "kernels/rational.h"
#include "simd/simd.h"

namespace acutance::ACUTANCE_TIER {

void choose_kernels(const Stencil& stencil, Arena& memory, Plan& plan) {
  plan.tier = Tier::ACUTANCE_TIER;
  plan.vector_bytes = kLanes;
  Builder builder(plan, memory);
  std::visit(
      [&](const auto& settings) {
        if constexpr (kIsBuilt<std::decay_t<decltype(settings)>>) build(settings, builder);
      },
      stencil);
}

}  // namespace acutance::ACUTANCE_TIER
