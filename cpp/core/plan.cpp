#include "core/plan.h"

#include <cassert>
#include <new>

#include "core/builder.h"
#include "core/layout.h"

namespace acutance {

const char* describe(Status status) {
  switch (status) {
    case Status::ok: return "no error";
    case Status::bad_format: return "the picture's size, layout, depth or range is out of range";
    case Status::bad_filter: return "the filter's text is wrong, or a setting is out of range";
    case Status::tier_unavailable: return "this CPU or build lacks the instruction set";
    case Status::not_in_build:
      return "this build lacks the filter, text, or the floating point that it would take";
    case Status::no_memory: return "the memory given is too small";
  }
  return "unknown status";
}

double Mapping::position(int output) const { return (output * scale) + offset; }

int Mapping::index(int output) const { return static_cast<int>(position(output) + 1) - 1; }

const Geometry& Step::output() const {
  return enlargement == nullptr ? *input : enlargement->output;
}

const Step* Step::beside() const {
  return kHasFloatingPoint && enlargement != nullptr ? enlargement->beside : nullptr;
}

const Geometry& Plan::output() const {
  const Step* last = first_step;
  while (last->next != nullptr) last = last->next;
  return last->output();
}

bool Plan::enlarges() const { return kHasFloatingPoint && !(output().format == input.format); }

void Plan::take_frame_between(Arena& memory, TargetPlane* planes) const {
  if (!enlarges() || !Sweep(first_step).next()) return;
  for (int i = 0; i < input.plane_count && i < kMaxPlanes; ++i) {
    const Plane& plane = input.planes[i];
    planes[i] = {memory.take_each(plane.height, plane.row_bytes),
                 static_cast<std::ptrdiff_t>(plane.row_bytes)};
  }
}

Sweep::Sweep(const Step* first_step) : first(first_step) {
  if (first == nullptr) return;
  for (end = first->next; end != nullptr && end->observer == nullptr;) end = end->next;
}

int Sweep::delay(int plane) const {
  int total = 0;
  for (const Step* step = first; step != end; step = step->next) {
    if (tracks_on(*step, plane) > 0) total += step->delay;
  }
  return total;
}

int tracks_on(const Step& step, int plane) {
  int count = 0;
  for (const Step* each = &step; each != nullptr; each = each->beside()) {
    for (int i = 0; i < each->track_count; ++i) count += each->tracks[i].plane == plane ? 1 : 0;
  }
  return count;
}

Planner::Planner(const Format& format, Tier tier, Arena& memory, Plan& plan)
    : plan_(&plan), memory_(&memory) {
  plan = Plan{};
  if (!is_valid(format)) {
    status_ = Status::bad_format;
  } else if (!is_available(tier)) {
    status_ = Status::tier_unavailable;
  } else {
    plan.input = output = geometry_of(format);
    plan.tier = tier;
  }
}

void Planner::add(const Filter& filter) {
  if (status_ != Status::ok) return;
  // A history belongs to the input's format.
  const bool is_enlarged = !(output.format == plan_->input.format);
  const bool remembers =
      std::holds_alternative<Auto>(filter) || std::holds_alternative<EnlargingAuto>(filter);
  if (!is_valid(filter, output.format) || (is_enlarged && remembers)) {
    status_ = Status::bad_filter;
    return;
  }
  const int before = steps_;
  Builder(*this).add(filter);
  if (steps_ == before) status_ = Status::not_in_build;
}

Status Planner::status() const {
  if (status_ != Status::ok) return status_;
  if (steps_ == 0) return Status::bad_filter;
  return memory_->fits() ? Status::ok : Status::no_memory;
}

Step* Planner::keep(const Step& step) {
  assert(step.track_count > 0 && step.stage_count > 0 && step.block_samples > 0);
  std::byte* place = memory_->take(sizeof(Step), alignof(Step));
  if (place == nullptr) return nullptr;
  auto* kept = new (place) Step(step);
  kept->input = last_ == nullptr ? &plan_->input : &last_->output();
  return kept;
}

void Planner::append(const Step& step) {
  ++steps_;
  Step* kept = keep(step);
  if (kept == nullptr) return;
  if (step.observer != nullptr) {
    state_at_ = plan_->state_bytes;
    plan_->state_bytes = saturated_sum(state_at_, round_up(step.observer->state_bytes, kAlignment));
    kept->reference_at = plan_->reference_bytes;
    plan_->reference_bytes =
        saturated_sum(kept->reference_at, round_up(step.observer->reference_bytes, kAlignment));
  }
  kept->state_at = state_at_;
  (last_ == nullptr ? plan_->first_step : last_->next) = kept;
  last_ = kept;
}

}  // namespace acutance
