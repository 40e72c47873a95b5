#include "core/row_engine.h"

#include <algorithm>
#include <new>

namespace acutance {

RowEngine::RowEngine(const Plan& plan, const Track& track, int height, Arena& scratch)
    : plan_(&plan), track_(&track), height_(height) {
  const auto stage_count = static_cast<std::size_t>(plan.stage_count);
  windows_ = reinterpret_cast<RowWindow*>(
      scratch.take(stage_count * sizeof(RowWindow), alignof(RowWindow)));

  // Every stage of a plan steps by the same number of samples.
  const std::size_t lanes = std::max<std::size_t>(plan.vector_bytes / plan.loaded_bytes, 1);
  std::size_t sample_bytes = plan.loaded_bytes;
  for (int i = 0; i < plan.stage_count; ++i) {
    const Stage& stage = plan.stages[i];
    // The first window also keeps each loaded row until that row is emitted.
    const int rows = std::max(2 * stage.radius, i == 0 ? plan.delay : 0) + 1;
    const std::size_t pixel_bytes = static_cast<std::size_t>(track.step) * sample_bytes;
    const RowWindow window(
        {rows, height, track.count * sample_bytes, pixel_bytes,
         static_cast<std::size_t>(stage.reach) * pixel_bytes, lanes * sample_bytes},
        scratch);
    if (windows_ != nullptr) new (windows_ + i) RowWindow(window);
    sample_bytes = stage.output_bytes;
  }
  if (track.store != nullptr) {
    result_ = scratch.take(round_up(track.count, lanes) * sample_bytes, kAlignment);
  }
}

int RowEngine::start(int first) {
  for (int i = 0; i < plan_->stage_count; ++i) windows_[i].clear();
  first_ = first;
  next_ = std::max(first - plan_->delay, 0);
  return next_;
}

void RowEngine::feed(const std::byte* pixels) {
  if (pixels != nullptr) {
    track_->load(pixels, windows_[0].next(), track_->count);
    windows_[0].push();
  } else {
    windows_[0].repeat();
  }

  int lag = 0;
  for (int i = 0; i + 1 < plan_->stage_count; ++i) {
    lag += plan_->stages[i].radius;
    const int row = next_ - lag;
    const int first_needed = std::max(first_ - (plan_->delay - lag), 0);
    if (row < first_needed) break;
    RowWindow& output = windows_[i + 1];
    if (row < height_) {
      run(i, lag, output.next());
      output.push();
    } else {
      output.repeat();
    }
  }
  ++next_;
}

void RowEngine::emit(const std::byte* source, std::byte* target) {
  const int last = plan_->stage_count - 1;
  if (track_->store == nullptr) {
    run(last, plan_->delay, target);
    return;
  }
  run(last, plan_->delay, result_);
  track_->store(
      {result_, windows_[0].newest()[-plan_->delay], source, target, track_->count, plan_->peak});
}

void RowEngine::run(int stage, int lag, std::byte* output) const {
  const Stage& kernel = plan_->stages[stage];
  kernel.run({windows_[stage].newest() - kernel.radius, windows_[0].newest()[-lag], output,
              track_->count, track_->step},
             kernel.constants);
}

}  // namespace acutance
