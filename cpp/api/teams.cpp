// The C API: a video on several threads.
#include <cstddef>
#include <cstdint>
#include <new>

#include "acutance.h"
#include "api/handles.h"
#include "core/team.h"

using namespace acutance;
using namespace acutance::api;

struct acutance_team {
  Team team;
};

namespace {

Arena measured_for(const Plan& plan, int threads) {
  Arena measured;
  measured.take_for<acutance_team>(1);
  static_cast<void>(Team(plan, threads, measured));
  return measured;
}

}  // namespace

std::int32_t acutance_useful_threads(const acutance_plan* plan) {
  return plan == nullptr ? 0 : useful_threads(plan->plan);
}

std::size_t acutance_team_size(const acutance_plan* plan, std::int32_t threads) {
  return plan == nullptr || threads < 1 ? 0 : size_for(measured_for(plan->plan, threads));
}

acutance_status acutance_team_begin(const acutance_plan* plan, std::int32_t threads, void* memory,
                                    std::size_t size, acutance_team** team) {
  if (team != nullptr) *team = nullptr;
  if (plan == nullptr || threads < 1 || memory == nullptr || team == nullptr) {
    return ACUTANCE_BAD_ARGUMENT;
  }
  const std::size_t needed = measured_for(plan->plan, threads).used();
  std::byte* start = cleared(memory, size, needed);
  if (start == nullptr) return ACUTANCE_SMALL_MEMORY;
  Arena arena(start, needed);
  auto* place = arena.take_for<acutance_team>(1);
  *team = new (place) acutance_team{Team(plan->plan, threads, arena)};
  return ACUTANCE_OK;
}

acutance_status acutance_team_run(acutance_team* team, acutance_history* history,
                                  const acutance_source* sources, const acutance_target* targets,
                                  acutance_runner runner, void* pool) {
  if (team == nullptr || history == nullptr || sources == nullptr || targets == nullptr ||
      runner == nullptr) {
    return ACUTANCE_BAD_ARGUMENT;
  }
  const Plan& plan = team->team.plan();
  SourcePlane from[kMaxPlanes];
  TargetPlane to[kMaxPlanes];
  for (int i = 0; i < plan.input.plane_count; ++i) {
    from[i] = {static_cast<const std::byte*>(sources[i].top), sources[i].stride};
    to[i] = {static_cast<std::byte*>(targets[i].top), targets[i].stride};
    if (!can_hold(plan, plan.input.planes[i], from[i].top, from[i].stride) ||
        !can_take(plan, i, from[i], to[i])) {
      return ACUTANCE_BAD_PLANE;
    }
  }
  if (!history->history.serves(plan)) return ACUTANCE_BAD_HISTORY;
  team->team.run(from, to, &history->history, {runner, pool});
  return ACUTANCE_OK;
}
