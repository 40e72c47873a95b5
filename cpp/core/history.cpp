#include "core/history.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "core/build.h"
#include "core/light.h"

namespace acutance {
namespace {

// The observer's own scratch comes first. In linear light the frame follows, as floats.
std::size_t lay_out_scratch(const Step& step, int threads, Arena scratch, const SourcePlane* planes,
                            SourcePlane* in_light) {
  scratch.take(step.observer->shared_bytes, kAlignment);
  scratch.take_each(threads, step.observer->thread_bytes);
  if (kHasFloatingPoint && step.light != nullptr) {
    step.light->frame_to_light(planes, scratch, in_light);
  }
  return scratch.used();
}

std::size_t scratch_bytes_of(const Step& step, int threads) {
  return step.observer == nullptr ? 0 : lay_out_scratch(step, threads, {}, nullptr, nullptr);
}

}  // namespace

History::History(const Plan& plan, Arena& memory)
    : format_(plan.input.format),
      state_bytes_(plan.state_bytes),
      state_(memory.take(state_bytes_, kAlignment)),
      reference_bytes_(plan.reference_bytes),
      references_(memory.take(reference_bytes_, kAlignment)) {
  reset();
}

void History::keep_references_in(std::byte* memory, std::size_t size) {
  references_ = memory;
  reference_bytes_ = size;
}

void History::reset() {
  if (state_ != nullptr) std::memset(state_, 0, state_bytes_);
  seen_by_ = nullptr;
}

bool History::serves(const Plan& plan) const {
  return can_keep_state_for(plan) && plan.reference_bytes <= reference_bytes_;
}

bool History::can_keep_state_for(const Plan& plan) const {
  return plan.input.format == format_ && plan.state_bytes <= state_bytes_;
}

void History::observe(const Plan& plan, Sweep sweep, const SourcePlane* planes, std::byte* scratch,
                      int threads, Runner runner) {
  assert(serves(plan));
  const Step& step = *sweep.first;
  // With a plan that keeps no state, what is known goes stale.
  if (plan.state_bytes == 0 && seen_by_ != nullptr) reset();
  if (step.observer == nullptr) return;
  const bool is_in_light = step.light != nullptr;
  if (step.state_at == 0 && is_in_light != is_in_light_) {
    reset();
    is_in_light_ = is_in_light;
  }
  Observation frame{
      step.input, &step,   planes, state_ + step.state_at, references_ + step.reference_at,
      scratch,    threads, runner};
  SourcePlane in_light[kMaxPlanes];
  if (step.light != nullptr) {
    lay_out_scratch(step, threads, {scratch, scratch_bytes_of(step, threads)}, planes, in_light);
    frame.geometry = &step.light->geometry();
    frame.planes = in_light;
  }
  measured_ = step.observer->observe(frame, step.observer->constants);
  seen_by_ = plan.first_step;
}

bool History::is_ready_for(const Plan& plan) const {
  return plan.state_bytes == 0 || seen_by_ == plan.first_step;
}

std::size_t observing_bytes(const Plan& plan, int threads) {
  std::size_t most = 0;
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    most = std::max(most, scratch_bytes_of(*step, threads));
  }
  return most;
}

}  // namespace acutance
