#include "core/row_engine.h"

#include <algorithm>
#include <new>

namespace acutance {

RowEngine::RowEngine(const Plan& plan, const Track& track, int height, Arena& scratch)
    : plan_(&plan), track_(track), height_(height) {
  const auto stage_count = static_cast<std::size_t>(plan.stage_count);
  windows_ = reinterpret_cast<RowWindow*>(
      scratch.take(stage_count * sizeof(RowWindow), alignof(RowWindow)));

  const std::size_t whole_blocks = round_up(track.count, plan.block_samples);
  std::size_t sample_bytes = plan.loaded_bytes;
  for (int i = 0; i < plan.stage_count; ++i) {
    const Stage& stage = plan.stages[i];
    // The first window also keeps each loaded row until that row is emitted.
    const int rows = std::max(2 * stage.radius, i == 0 ? plan.delay : 0) + 1;
    const int distinct_rows = i == 0 ? height : height + (2 * plan.overhang);
    const std::size_t pixel_bytes = static_cast<std::size_t>(track.step) * sample_bytes;
    const RowWindow window(
        {rows, distinct_rows, track.count * sample_bytes, pixel_bytes,
         static_cast<std::size_t>(stage.reach) * pixel_bytes, plan.block_samples * sample_bytes,
         i == 0 ? 1 : plan.stages[i - 1].planes,
         i == 0 ? 0 : whole_blocks * plan.stages[i - 1].carried_bytes},
        scratch);
    if (windows_ != nullptr) new (windows_ + i) RowWindow(window);
    sample_bytes = stage.output_bytes;
  }
  if (track.store != nullptr) {
    result_ = scratch.take(whole_blocks * sample_bytes, kAlignment);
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
    track_.load(pixels, windows_[0].next(), track_.count);
    windows_[0].push();
  } else {
    windows_[0].repeat();
  }
  // The top row stands in for all above it, so it also gives the spaced rows up there.
  const int newest = next_++;
  for (int fed = newest == 0 ? -plan_->overhang : newest; fed <= newest; ++fed) advance(fed);
}

void RowEngine::advance(int fed) {
  int lag = 0;
  for (int i = 0; i + 1 < plan_->stage_count; ++i) {
    lag += plan_->stages[i].radius * (i == 0 ? 1 : plan_->spacing);
    const int row = fed - lag;
    const int first_needed = std::max(first_ - (plan_->delay - lag), -plan_->overhang);
    if (row < first_needed || (plan_->spacing > 1 && row % plan_->spacing != 0)) break;
    RowWindow& output = windows_[i + 1];
    if (row < height_ + plan_->overhang) {
      run(i, row, output.next());
      output.push();
    } else {
      output.repeat();
    }
  }
}

void RowEngine::emit(const std::byte* source, std::byte* target) {
  run(plan_->stage_count - 1, next_ - 1 - plan_->delay, track_.store == nullptr ? target : result_);
  if (track_.store == nullptr) return;
  track_.store(
      {result_, windows_[0].newest()[-plan_->delay], source, target, track_.count, plan_->peak});
}

void RowEngine::run(int stage, int row, std::byte* output) const {
  const Stage& kernel = plan_->stages[stage];
  const int lag = next_ - 1 - row;
  kernel.run({windows_[stage].newest() - kernel.radius,
              lag <= plan_->delay ? windows_[0].newest()[-lag] : nullptr, output, track_.count,
              track_.step, row, upcoming_, windows_[stage].plane_stride(),
              stage + 1 < plan_->stage_count ? windows_[stage + 1].plane_stride() : 0},
             kernel.constants);
}

}  // namespace acutance
