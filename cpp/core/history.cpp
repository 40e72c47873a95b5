#include "core/history.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "core/build.h"
#include "core/light.h"

namespace acutance {
namespace {

// The observer's own scratch comes first. In linear light the frame follows, as floats.
std::size_t lay_out_scratch(const Step& step, Arena scratch, const SourcePlane* planes,
                            SourcePlane* in_light) {
  scratch.take(step.observer->scratch_bytes, kAlignment);
  if (kHasFloatingPoint && step.light != nullptr) {
    step.light->frame_to_light(planes, scratch, in_light);
  }
  return scratch.used();
}

std::size_t scratch_bytes_of(const Step& step) {
  return step.observer == nullptr ? 0 : lay_out_scratch(step, {}, nullptr, nullptr);
}

}  // namespace

History::History(const Plan& plan, Arena& memory)
    : format_(plan.input.format),
      learnt_bytes_(plan.learnt_bytes),
      learnt_(memory.take(learnt_bytes_, kAlignment)),
      earlier_bytes_(plan.earlier_bytes),
      earlier_(memory.take(earlier_bytes_, kAlignment)) {
  reset();
}

void History::keep_earlier_in(std::byte* memory, std::size_t size) {
  earlier_ = memory;
  earlier_bytes_ = size;
}

void History::reset() {
  if (learnt_ != nullptr) std::memset(learnt_, 0, learnt_bytes_);
  seen_by_ = nullptr;
}

bool History::serves(const Plan& plan) const {
  return can_learn_for(plan) && plan.earlier_bytes <= earlier_bytes_;
}

bool History::can_learn_for(const Plan& plan) const {
  return plan.input.format == format_ && plan.learnt_bytes <= learnt_bytes_;
}

void History::observe(const Plan& plan, Sweep sweep, const SourcePlane* planes,
                      std::byte* scratch) {
  assert(serves(plan));
  const Step& step = *sweep.first;
  // With a plan that learns nothing, what is known goes stale.
  if (plan.learnt_bytes == 0 && seen_by_ != nullptr) reset();
  if (step.observer == nullptr) return;
  const bool is_in_light = step.light != nullptr;
  if (step.learnt_at == 0 && is_in_light != is_in_light_) {
    reset();
    is_in_light_ = is_in_light;
  }
  Observation frame{step.input, &step, planes, learnt_ + step.learnt_at, earlier_ + step.earlier_at,
                    scratch};
  SourcePlane in_light[kMaxPlanes];
  if (step.light != nullptr) {
    lay_out_scratch(step, {scratch, scratch_bytes_of(step)}, planes, in_light);
    frame.geometry = &step.light->geometry();
    frame.planes = in_light;
  }
  measured_ = step.observer->observe(frame, step.observer->constants);
  seen_by_ = plan.first_step;
}

bool History::is_ready_for(const Plan& plan) const {
  return plan.learnt_bytes == 0 || seen_by_ == plan.first_step;
}

std::size_t observing_bytes(const Plan& plan) {
  std::size_t most = 0;
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    most = std::max(most, scratch_bytes_of(*step));
  }
  return most;
}

}  // namespace acutance
