// The C API: whole frames.
#include <cstring>

#include "acutance.h"
#include "api/handles.h"
#include "core/band.h"

namespace acutance::api {
namespace {

// The planes take turns with the same scratch.
Arena measured_for(const Plan& plan) {
  Arena largest;
  for (int i = 0; i < plan.plane_count; ++i) {
    Arena measured;
    static_cast<void>(Band(plan, plan.planes[i], 0, plan.planes[i].height, false, measured));
    if (measured.used() > largest.used()) largest = measured;
  }
  return largest;
}

bool can_hold(const Plan& plan, const Plane& plane, const void* top, std::ptrdiff_t stride) {
  const auto step = static_cast<std::size_t>(stride);
  const std::size_t distance = stride < 0 ? 0 - step : step;
  if (top == nullptr || !is_aligned(plan, top)) return false;
  return plane.height == 1 ||
         (distance >= plane.row_bytes && distance % bytes_of(plan.format.sample) == 0);
}

}  // namespace
}  // namespace acutance::api

using namespace acutance;
using namespace acutance::api;

std::size_t acutance_scratch_size(const acutance_plan* plan) {
  return plan == nullptr ? 0 : size_for(measured_for(plan->plan));
}

acutance_status acutance_run(const acutance_plan* plan, const acutance_source* sources,
                             const acutance_target* targets, void* scratch, std::size_t size) {
  return acutance_run_band(plan, sources, targets, 0, 1, scratch, size);
}

acutance_status acutance_run_band(const acutance_plan* plan, const acutance_source* sources,
                                  const acutance_target* targets, std::int32_t band,
                                  std::int32_t bands, void* scratch, std::size_t size) {
  if (plan == nullptr || sources == nullptr || targets == nullptr || scratch == nullptr ||
      band < 0 || band >= bands) {
    return ACUTANCE_BAD_ARGUMENT;
  }
  const Plan& core = plan->plan;
  for (int i = 0; i < core.plane_count; ++i) {
    const Plane& plane = core.planes[i];
    const bool is_restrided = plane.height > 1 && sources[i].stride != targets[i].stride;
    if (!can_hold(core, plane, sources[i].top, sources[i].stride) ||
        !can_hold(core, plane, targets[i].top, targets[i].stride) ||
        (sources[i].top == targets[i].top && (bands > 1 || is_restrided))) {
      return ACUTANCE_BAD_PLANE;
    }
  }
  const std::size_t needed = measured_for(core).used();
  std::byte* memory = arena_in(scratch, size).take(needed, kAlignment);
  if (memory == nullptr) return ACUTANCE_SMALL_MEMORY;
  std::memset(memory, 0, needed);  // see FrameFilter::allocate

  for (int i = 0; i < core.plane_count; ++i) {
    const Plane& plane = core.planes[i];
    const int first = band_edge(plane, band, bands);
    const int end = band_edge(plane, band + 1, bands);
    if (first == end) continue;
    Arena arena(memory, needed);
    Band(core, plane, first, end, false, arena)
        .run({static_cast<const std::byte*>(sources[i].top), sources[i].stride},
             {static_cast<std::byte*>(targets[i].top), targets[i].stride});
  }
  return ACUTANCE_OK;
}
