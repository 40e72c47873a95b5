#include "core/history.h"

#include <algorithm>
#include <cassert>
#include <cstring>

namespace acutance {

History::History(const Plan& plan, Arena& memory)
    : format_(plan.format),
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
  return plan.format == format_ && plan.learnt_bytes <= learnt_bytes_;
}

void History::observe(const Plan& plan, Sweep sweep, const SourcePlane* planes,
                      std::byte* scratch) {
  assert(serves(plan));
  const Step& step = *sweep.first;
  if (step.observer == nullptr) return;
  const Observation frame{
      &plan, &step, planes, learnt_ + step.learnt_at, earlier_ + step.earlier_at, scratch};
  measured_ = step.observer->observe(frame, step.observer->constants);
  seen_by_ = plan.first_step;
}

bool History::is_ready_for(const Plan& plan) const {
  return plan.learnt_bytes == 0 || seen_by_ == plan.first_step;
}

std::size_t observing_bytes(const Plan& plan) {
  std::size_t most = 0;
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    if (step->observer != nullptr) most = std::max(most, step->observer->scratch_bytes);
  }
  return most;
}

}  // namespace acutance
