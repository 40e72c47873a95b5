#include "core/row_engine.h"

#include <algorithm>
#include <cassert>
#include <new>

namespace acutance {

RowEngine::RowEngine(const Step& step, const Track& track, std::size_t count, Arena& scratch)
    : step_(&step),
      track_(&track),
      count_(count),
      output_count_(step.enlargement == nullptr ? count
                                                : step.enlargement->counts[&track - step.tracks]),
      windows_(scratch.take_for<RowWindow>(step.stage_count)),
      height_(step.input->planes[track.plane].height) {
  RowShape shape{step.loaded_bytes};
  for (int i = 0; i < step.stage_count; shape = step.stages[i++].output) {
    const Radius radius = step.stages[i].radius;
    // The first window also keeps each loaded row until that row is emitted.
    const int rows = std::max(2 * radius.down, i == 0 ? step.delay + step.original_radius : 0) + 1;
    const int border = std::max(radius.across, i == 0 ? step.original_radius : 0);
    const int distinct_rows = i == 0 ? height_ : height_ + (2 * step.overhang);
    const auto pixel_samples = static_cast<std::size_t>(track.step * shape.pixel_width);
    const std::size_t pixel_bytes = pixel_samples * shape.sample_bytes;
    const std::size_t samples = count_of(shape.span);
    const RowWindow window(
        {rows, distinct_rows, round_up(samples, pixel_samples) * shape.sample_bytes, pixel_bytes,
         static_cast<std::size_t>(border) * pixel_bytes, step.block_samples * shape.sample_bytes,
         shape.planes, round_up(samples, step.block_samples) * shape.carried_bytes},
        scratch);
    if (windows_ != nullptr) new (windows_ + i) RowWindow(window);
  }
  if (track.store != nullptr) {
    result_ =
        scratch.take(round_up(output_count_, step.block_samples) * shape.sample_bytes, kAlignment);
  }
}

void RowEngine::start(int first) {
  assert(first >= 0 && first < height_);
  for (int i = 0; i < step_->stage_count; ++i) windows_[i].clear();
  first_ = first;
  next_ = std::max(first - step_->delay, 0);
}

void RowEngine::feed(const std::byte* pixels, const Context& context) {
  assert((pixels != nullptr) == (next_ < height_) && next_ < height_ + step_->delay);
  if (pixels != nullptr) {
    track_->load(pixels, windows_[0].next(), count_, context.upcoming);
    windows_[0].push();
  } else {
    windows_[0].repeat();
  }
  // The top row stands in for all above it, so it also gives the spaced rows up there.
  const int newest = next_++;
  for (int fed = -step_->overhang; newest == 0 && fed < 0; ++fed) advance(fed, context);
  advance(newest, context);
}

void RowEngine::advance(int fed, const Context& context) {
  for (int i = 0; i + 1 < step_->stage_count; ++i) {
    const Stage& stage = step_->stages[i];
    const int row = fed - stage.lag;
    // The spaced row that the first output needs may lie one above it.
    const int first_needed = first_ - (step_->delay - stage.lag) - (stage.spacing > 1 ? 1 : 0);
    if (row < std::max(first_needed, -step_->overhang)) break;
    if (stage.spacing > 1 && row % stage.spacing != 0) continue;
    RowWindow& output = windows_[i + 1];
    if (row < height_ + step_->overhang) {
      run(i, row, next_ - 1 - row, output.next(), output.plane_stride(), context);
      output.push();
    } else {
      output.repeat();
    }
  }
}

void RowEngine::emit(int y, const std::byte* source, std::byte* target, const Context& context) {
  const int delay = step_->delay;
  run(step_->stage_count - 1, y, delay, track_->store == nullptr ? target : result_, 0, context);
  if (track_->store == nullptr) return;
  track_->store({result_, windows_[0].newest()[-delay], source, target, output_count_,
                 step_->input->peak, &context.upcoming});
}

void RowEngine::run(int stage, int y, int lag, std::byte* output, std::ptrdiff_t output_plane,
                    const Context& context) const {
  const Stage& kernel = step_->stages[stage];
  // Only a stage past the top of the picture lags by more, and those read no originals.
  const std::byte* const* originals = windows_[0].newest() - std::min(lag, step_->delay);
  kernel.run({windows_[stage].newest() - kernel.radius.down, *originals, output,
              count_of(kernel.output.span), track_->step, y,
              track_->shares_fetching ? context.upcoming.third(1, count_) : context.upcoming,
              windows_[stage].plane_stride(), output_plane, originals, context.state, track_->plane,
              context.beside},
             kernel.constants);
}

}  // namespace acutance
