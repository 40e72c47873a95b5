#include "core/direct_rows.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace acutance {
namespace {

constexpr std::size_t kLeastRowBytes = 3000;

std::size_t pixel_bytes_of(const Plan& plan, const Plane& plane) {
  return static_cast<std::size_t>(plane.tracks[0].step) * plan.loaded_bytes;
}

}  // namespace

bool DirectRows::suits(const Plan& plan, const Plane& plane) {
  // With no store, samples are filtered as they are.
  return plane.track_count == 1 && plane.tracks[0].store == nullptr && plan.stage_count == 1 &&
         plan.stages[0].reach <= 1 && plan.delay <= 1 && plane.row_bytes >= kLeastRowBytes;
}

DirectRows::DirectRows(const Plan& plan, const Plane& plane, Arena& scratch)
    : plan_(&plan), plane_(&plane) {
  // The middle may miss a block and a pixel at each end. An end's innermost pixel is only read.
  const std::size_t pixel = pixel_bytes_of(plan, plane);
  end_bytes_ = round_up(plan.block_samples * plan.loaded_bytes, pixel) + (2 * pixel);
  joined_ = scratch.take(2 * end_bytes_, kAlignment);
  Track ends = plane.tracks[0];
  ends.count = 2 * end_bytes_ / plan.loaded_bytes;
  ends_ = RowEngine(plan, ends, plane.height, scratch);
}

void DirectRows::run(SourcePlane source, TargetPlane target, int first, int end) {
  const std::size_t right = plane_->row_bytes - end_bytes_;
  for (int y = ends_.start(first); y < end + plan_->delay; ++y) {
    if (y < plane_->height) {
      std::memcpy(joined_, source.row(y), end_bytes_);
      std::memcpy(joined_ + end_bytes_, source.row(y) + right, end_bytes_);
    }
    ends_.feed(y < plane_->height ? joined_ : nullptr);

    const int done = y - plan_->delay;
    if (done < first) continue;
    ends_.emit(nullptr, joined_);
    std::memcpy(target.row(done), joined_, end_bytes_);
    std::memcpy(target.row(done) + right, joined_ + end_bytes_, end_bytes_);
    filter_middle(source, target, done);
  }
}

// In whole blocks, so that nothing past the row is read, and aligned for the stores.
void DirectRows::filter_middle(SourcePlane source, TargetPlane target, int y) const {
  const std::size_t pixel = pixel_bytes_of(*plan_, *plane_);
  const std::size_t block = plan_->block_samples * plan_->loaded_bytes;
  const auto address = reinterpret_cast<std::uintptr_t>(target.row(y) + pixel);
  const std::size_t start = pixel + (round_up(address, block) - address);
  const std::size_t blocks = (plane_->row_bytes - pixel - start) / block;

  const auto input = [&](int row) {
    return source.row(std::clamp(row, 0, plane_->height - 1)) + start;
  };
  const std::byte* rows[] = {input(y - 1), input(y), input(y + 1)};
  const Upcoming upcoming{input(y + 2), target.row(std::min(y + 1, plane_->height - 1)) + start,
                          plan_->loaded_bytes};
  const Stage& stage = plan_->stages[0];
  stage.run({rows + 1, rows[1], target.row(y) + start, blocks * plan_->block_samples,
             plane_->tracks[0].step, y, upcoming},
            stage.constants);
}

}  // namespace acutance
