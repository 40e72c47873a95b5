#include "core/band.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace acutance {

int band_edge(const Plane& plane, int above, int bands) {
  return static_cast<int>(std::int64_t{plane.height} * above / bands);
}

Band::Band(const Plan& plan, const Plane& plane, int first, int end, bool may_be_in_place,
           Arena& scratch)
    : plane_(&plane),
      delay_(plane.track_count == 0 ? 0 : plan.delay),
      first_(first),
      end_(end),
      above_(std::min(delay_, first)),
      below_(std::min(delay_, plane.height - end)),
      saved_(scratch.take_each(may_be_in_place ? above_ + below_ : 0, plane.row_bytes)),
      is_direct_(DirectRows::suits(plan, plane)) {
  if (is_direct_) direct_ = DirectRows(plan, plane, scratch);
  for (int i = 0; i < plane.track_count; ++i) {
    engines_[i] = RowEngine(plan, plane.tracks[i], plane.height, scratch);
  }
}

std::byte* Band::saved_row(int y) const {
  const int index = y < first_ ? y - (first_ - above_) : above_ + (y - end_);
  return saved_ + (static_cast<std::size_t>(index) * plane_->row_bytes);
}

void Band::save_neighbours(SourcePlane source) {
  const auto save = [&](int y) { std::memcpy(saved_row(y), source.row(y), plane_->row_bytes); };
  for (int y = first_ - above_; y < first_; ++y) save(y);
  for (int y = end_; y < end_ + below_; ++y) save(y);
}

void Band::run(SourcePlane source, TargetPlane target) {
  const bool in_place = source.top == target.top;
  const int tracks = plane_->track_count;
  if (tracks == 0) {
    if (!in_place) copy(source, target);
    return;
  }

  if (!in_place && is_direct_) {
    direct_.run(source, target, first_, end_);
    return;
  }

  const std::size_t sample_spacing = plane_->row_bytes / plane_->tracks[0].count;
  int y = 0;
  for (int i = 0; i < tracks; ++i) y = engines_[i].start(first_);
  for (; y < end_ + delay_; ++y) {
    const std::byte* input = nullptr;
    if (y < plane_->height) {
      input = in_place && (y < first_ || y >= end_) ? saved_row(y) : source.row(y);
    }
    for (int i = 0; i < tracks; ++i) engines_[i].feed(input);

    const int done = y - delay_;
    if (done < first_) continue;
    engines_[0].expect({source.row(std::min(y + 1, plane_->height - 1)),
                        target.row(std::min(done + 1, end_ - 1)), sample_spacing});
    // A second track merges its samples into what the first has written.
    for (int i = 0; i < tracks; ++i) {
      engines_[i].emit(i == 0 ? source.row(done) : target.row(done), target.row(done));
    }
  }
}

void Band::copy(SourcePlane source, TargetPlane target) const {
  for (int y = first_; y < end_; ++y) std::memcpy(target.row(y), source.row(y), plane_->row_bytes);
}

}  // namespace acutance
