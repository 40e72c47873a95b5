#include "core/band.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstring>

namespace acutance {
namespace {

int edge_of(const Plane& plane, int bands_above, int bands) {
  return static_cast<int>(std::int64_t{plane.height} * bands_above / bands);
}

// Only the last sweep may change the size.
const Plane& written_by(const Plan& plan, Sweep sweep, int plane) {
  return (sweep.end == nullptr ? plan.output() : plan.input).planes[plane];
}

// See Upcoming.
std::size_t sample_spacing_of(const Plan& plan, Sweep sweep, int plane) {
  return plane == 0 ? plan.input.planes[0].row_bytes / sweep.first->tracks[0].count
                    : bytes_of(plan.input.format.sample);
}

}  // namespace

Band::Band(const Plan& plan, Sweep sweep, int plane, int index, int count, bool may_be_in_place,
           Arena& scratch)
    : plane_(&plan.input.planes[plane]),
      sample_spacing_(sample_spacing_of(plan, sweep, plane)),
      first_(edge_of(written_by(plan, sweep, plane), index, count)),
      end_(edge_of(written_by(plan, sweep, plane), index + 1, count)),
      above_(may_be_in_place ? std::min(sweep.delay(plane), first_) : 0),
      below_(may_be_in_place ? std::min(sweep.delay(plane), plane_->height - end_) : 0),
      saved_(scratch.take_each(above_ + below_, plane_->row_bytes)),
      stream_(sweep, plane, {}, scratch) {
  assert(index >= 0 && index < count);
  if (DirectRows::suits(plan, sweep, plane)) direct_.emplace(plan, sweep, plane, scratch);
}

std::byte* Band::saved_row(int y) const {
  assert(y >= first_ - above_ && y < end_ + below_ && (y < first_ || y >= end_));
  const int index = y < first_ ? y - (first_ - above_) : above_ + (y - end_);
  return saved_ + (static_cast<std::size_t>(index) * plane_->row_bytes);
}

void Band::save_neighbours(SourcePlane source) {
  const auto save = [&](int y) { std::memcpy(saved_row(y), source.row(y), plane_->row_bytes); };
  for (int y = first_ - above_; y < first_; ++y) save(y);
  for (int y = end_; y < end_ + below_; ++y) save(y);
}

void Band::run(SourcePlane source, TargetPlane target, const std::byte* state) {
  const bool in_place = source.top == target.top;
  if (first_ == end_) return;
  DirectRows* direct = direct_ && !in_place ? &*direct_ : nullptr;
  RowStream& stream = direct != nullptr ? direct->ends() : stream_;
  stream.start(first_, end_, state);
  if (!stream.has_work()) {
    for (int y = first_; !in_place && y < end_; ++y) {
      std::memcpy(target.row(y), source.row(y), plane_->row_bytes);
    }
    return;
  }

  while (stream.due() < end_) {
    if (direct != nullptr) {
      direct->push(source, target);
    } else {
      push(source, target);
    }
  }
}

void Band::push(SourcePlane source, TargetPlane target) {
  const auto input = [&](int y) -> const std::byte* {
    if (y < 0 || y >= plane_->height) return nullptr;
    if (source.top != target.top || (y >= first_ && y < end_)) return source.row(y);
    return y < first_ - above_ ? nullptr : saved_row(y);
  };
  const int y = stream_.next();
  const Upcoming upcoming{source.row(std::min(y + 1, plane_->height - 1)),
                          target.row(std::min(stream_.due() + 1, end_ - 1)), sample_spacing_};
  stream_.push(input(y), input(stream_.next_again()), target, upcoming);
}

}  // namespace acutance
