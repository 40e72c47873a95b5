#include "core/direct_rows.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstring>

namespace acutance {
namespace {

constexpr std::size_t kLeastRowBytes = 3000;

const Track& track_on(const Step& step, int plane) {
  int i = 0;
  while (i + 1 < kMaxTracks && step.tracks[i].plane != plane) ++i;
  assert(i < step.track_count);
  return step.tracks[i];
}

// The middle may miss a block and a pixel at each end. An end's innermost pixel is only read.
std::size_t end_bytes_of(const Step& step, std::size_t pixel_samples) {
  return (round_up(step.block_samples, pixel_samples) + (2 * pixel_samples)) * step.loaded_bytes;
}

}  // namespace

bool DirectRows::suits(const Plan& plan, Sweep sweep, int plane) {
  const Step& step = *sweep.first;
  // With no store, samples are filtered as they are.
  return step.next == sweep.end && step.enlargement == nullptr && tracks_on(step, plane) == 1 &&
         track_on(step, plane).store == nullptr && step.stage_count == 1 &&
         step.stages[0].radius.across <= 1 && step.delay <= 1 && step.observer == nullptr &&
         step.light == nullptr && plan.input.planes[plane].row_bytes >= kLeastRowBytes;
}

DirectRows::DirectRows(const Plan& plan, Sweep sweep, int plane, Arena& scratch)
    : step_(sweep.first),
      plane_(&plan.input.planes[plane]),
      pixel_samples_(track_on(*step_, plane).step),
      end_bytes_(end_bytes_of(*step_, pixel_samples_)),
      joined_(scratch.take(2 * end_bytes_, kAlignment)),
      ends_(sweep, plane, {false, 2 * end_bytes_ / step_->loaded_bytes}, scratch) {
  assert(suits(plan, sweep, plane));
}

void DirectRows::push(SourcePlane source, TargetPlane target) {
  const std::size_t right = plane_->row_bytes - end_bytes_;
  const int y = ends_.next();
  if (y < plane_->height) {
    std::memcpy(joined_, source.row(y), end_bytes_);
    std::memcpy(joined_ + end_bytes_, source.row(y) + right, end_bytes_);
  }
  const int done = ends_.due();
  ends_.push(y < plane_->height ? joined_ : nullptr, nullptr, {joined_, 0});
  if (ends_.due() == done) return;
  std::memcpy(target.row(done), joined_, end_bytes_);
  std::memcpy(target.row(done) + right, joined_ + end_bytes_, end_bytes_);
  filter_middle(source, target, done);
}

// In whole blocks, so that nothing past the row is read, and aligned for the stores.
void DirectRows::filter_middle(SourcePlane source, TargetPlane target, int y) const {
  const std::size_t pixel = pixel_samples_ * step_->loaded_bytes;
  const std::size_t block = step_->block_samples * step_->loaded_bytes;
  const auto address = reinterpret_cast<std::uintptr_t>(target.row(y) + pixel);
  const std::size_t start = pixel + (round_up(address, block) - address);
  const std::size_t blocks = (plane_->row_bytes - pixel - start) / block;

  const auto input = [&](int row) {
    return source.row(std::clamp(row, 0, plane_->height - 1)) + start;
  };
  const std::byte* rows[] = {input(y - 1), input(y), input(y + 1)};
  const Upcoming upcoming{input(y + 2), target.row(std::min(y + 1, plane_->height - 1)) + start,
                          step_->loaded_bytes};
  const Stage& stage = step_->stages[0];
  stage.run({rows + 1, rows[1], target.row(y) + start, blocks * step_->block_samples,
             pixel_samples_, y, upcoming},
            stage.constants);
}

}  // namespace acutance
