// The C API: whole frames.
#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "acutance.h"
#include "api/handles.h"
#include "core/band.h"

namespace acutance::api {
namespace {

// Observers, sweeps and planes take turns with the same scratch.
std::size_t working_bytes(const Plan& plan) {
  std::size_t most = observing_bytes(plan);
  for (Sweep sweep(plan.first_step); sweep; sweep = sweep.next()) {
    for (int i = 0; i < plan.input.plane_count; ++i) {
      Arena measured;
      static_cast<void>(Band(plan, sweep, i, 0, 1, false, measured));
      most = std::max(most, measured.used());
    }
  }
  return round_up(most, kAlignment);
}

// That is followed by any frame between the sweeps, and a still's history.
std::size_t between_bytes(const Plan& plan) {
  Arena measured;
  TargetPlane planes[kMaxPlanes];
  plan.take_frame_between(measured, planes);
  return round_up(measured.used(), kAlignment);
}

std::size_t still_bytes(const Plan& plan) {
  return saturated_sum(plan.state_bytes, plan.reference_bytes);
}

std::size_t scratch_bytes(const Plan& plan) {
  return saturated_sum(saturated_sum(working_bytes(plan), between_bytes(plan)), still_bytes(plan));
}

// A call's arguments, checked. Nothing else may be used unless the status is ACUTANCE_OK.
class Call {
 public:
  Call(const acutance_plan* plan, const acutance_source* sources, void* scratch, std::size_t size) {
    if (plan == nullptr || sources == nullptr || scratch == nullptr) {
      status = ACUTANCE_BAD_ARGUMENT;
      return;
    }
    plan_ = &plan->plan;
    for (int i = 0; i < plan_->input.plane_count; ++i) {
      sources_[i] = {static_cast<const std::byte*>(sources[i].top), sources[i].stride};
      require(can_hold(*plan_, plan_->input.planes[i], sources[i].top, sources[i].stride),
              ACUTANCE_BAD_PLANE);
    }
    working_bytes_ = working_bytes(*plan_);
    between_bytes_ = between_bytes(*plan_);
    const std::size_t needed =
        saturated_sum(saturated_sum(working_bytes_, between_bytes_), still_bytes(*plan_));
    if (arena_in(scratch, size).take(needed, kAlignment) != nullptr) {
      scratch_ = cleared(scratch, size, working_bytes_);
    }
  }

  void write_to(const acutance_target* targets, int band, int bands) {
    require(targets != nullptr && band >= 0 && band < bands, ACUTANCE_BAD_ARGUMENT);
    band_ = band;
    bands_ = bands;
    for (int i = 0; status == ACUTANCE_OK && i < plan_->input.plane_count; ++i) {
      targets_[i] = {static_cast<std::byte*>(targets[i].top), targets[i].stride};
      require(can_take(*plan_, i, sources_[i], targets_[i]) &&
                  (sources_[i].top != targets[i].top || bands == 1),
              ACUTANCE_BAD_PLANE);
    }
  }

  // The last check. The history may be null.
  bool is_good(const acutance_history* history = nullptr) {
    require(scratch_ != nullptr, ACUTANCE_SMALL_MEMORY);
    if (status == ACUTANCE_OK && history != nullptr) {
      require(history->history.serves(*plan_), ACUTANCE_BAD_HISTORY);
    }
    return status == ACUTANCE_OK;
  }

  void require(bool holds, acutance_status otherwise) {
    if (status == ACUTANCE_OK && !holds) status = otherwise;
  }

  void observe(Sweep sweep, History& history) const {
    history.observe(*plan_, sweep, sources_, scratch_);
  }

  void run(Sweep sweep, const History& history, const TargetPlane* between = nullptr) const {
    for (int i = 0; i < plan_->input.plane_count; ++i) {
      Arena arena(scratch_, working_bytes_);
      Band(*plan_, sweep, i, band_, bands_, false, arena)
          .run(sources_[i], (between == nullptr ? targets_ : between)[i], history.state());
    }
  }

  void observe_and_run(History& history) {
    Arena arena(scratch_ + working_bytes_, between_bytes_);
    TargetPlane between[kMaxPlanes];
    plan_->take_frame_between(arena, between);
    for (Sweep sweep(plan_->first_step); sweep; sweep = sweep.next()) {
      const TargetPlane* own = between_bytes_ > 0 && sweep.next() ? between : targets_;
      observe(sweep, history);
      run(sweep, history, own);
      for (int i = 0; i < plan_->input.plane_count; ++i) sources_[i] = {own[i].top, own[i].stride};
    }
  }

  [[nodiscard]] History history_for_still() const {
    Arena arena(scratch_ + working_bytes_ + between_bytes_, still_bytes(*plan_));
    return {*plan_, arena};
  }

  acutance_status status = ACUTANCE_OK;

 private:
  const Plan* plan_ = nullptr;
  SourcePlane sources_[kMaxPlanes];
  TargetPlane targets_[kMaxPlanes];
  int band_ = 0;
  int bands_ = 1;
  std::byte* scratch_ = nullptr;
  std::size_t working_bytes_ = 0;
  std::size_t between_bytes_ = 0;
};

}  // namespace
}  // namespace acutance::api

using namespace acutance;
using namespace acutance::api;

std::size_t acutance_scratch_size(const acutance_plan* plan) {
  if (plan == nullptr) return 0;
  Arena measured;
  measured.take(scratch_bytes(plan->plan), kAlignment);
  return size_for(measured);
}

acutance_status acutance_run(const acutance_plan* plan, const acutance_source* sources,
                             const acutance_target* targets, void* scratch, std::size_t size) {
  return acutance_run_band(plan, sources, targets, 0, 1, scratch, size);
}

acutance_status acutance_run_band(const acutance_plan* plan, const acutance_source* sources,
                                  const acutance_target* targets, std::int32_t band,
                                  std::int32_t bands, void* scratch, std::size_t size) {
  Call call(plan, sources, scratch, size);
  call.write_to(targets, band, bands);
  if (!call.is_good()) return call.status;
  if (bands > 1 && Sweep(plan->plan.first_step).next()) return ACUTANCE_NEEDS_FRAME;
  History history = call.history_for_still();
  call.observe_and_run(history);
  return ACUTANCE_OK;
}

acutance_status acutance_run_next(const acutance_plan* plan, acutance_history* history,
                                  const acutance_source* sources, const acutance_target* targets,
                                  void* scratch, std::size_t size) {
  if (history == nullptr) return ACUTANCE_BAD_ARGUMENT;
  Call call(plan, sources, scratch, size);
  call.write_to(targets, 0, 1);
  if (call.is_good(history)) call.observe_and_run(history->history);
  return call.status;
}

acutance_status acutance_observe(const acutance_plan* plan, acutance_history* history,
                                 const acutance_source* sources, void* scratch, std::size_t size) {
  if (history == nullptr) return ACUTANCE_BAD_ARGUMENT;
  Call call(plan, sources, scratch, size);
  if (!call.is_good(history)) return call.status;
  const Sweep sweep(plan->plan.first_step);
  if (sweep.next()) return ACUTANCE_NEEDS_FRAME;
  call.observe(sweep, history->history);
  return ACUTANCE_OK;
}

acutance_status acutance_run_observed(const acutance_plan* plan, const acutance_history* history,
                                      const acutance_source* sources,
                                      const acutance_target* targets, std::int32_t band,
                                      std::int32_t bands, void* scratch, std::size_t size) {
  if (history == nullptr) return ACUTANCE_BAD_ARGUMENT;
  Call call(plan, sources, scratch, size);
  call.write_to(targets, band, bands);
  if (!call.is_good()) return call.status;
  const acutance_status status = readiness(plan->plan, history);
  if (status == ACUTANCE_OK) call.run(Sweep(plan->plan.first_step), history->history);
  return status;
}
