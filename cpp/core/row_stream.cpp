#include "core/row_stream.h"

#include <algorithm>
#include <cstring>

namespace acutance {

RowStream::RowStream(const Plan& plan, Arena& scratch)
    : plan_(&plan),
      kept_rows_(plan.planes[0].tracks[0].pick == Pick::every
                     ? 0
                     : std::min(plan.delay + 1, plan.planes[0].height)),
      kept_(scratch.take_each(kept_rows_, plan.planes[0].row_bytes)) {
  const Plane& plane = plan.planes[0];
  for (int i = 0; i < plane.track_count; ++i) {
    engines_[i] = RowEngine(plan, plane.tracks[i], plane.height, scratch);
  }
}

std::byte* RowStream::kept_row(int y) const {
  if (kept_rows_ == 0) return nullptr;
  return kept_ + (static_cast<std::size_t>(y % kept_rows_) * plan_->planes[0].row_bytes);
}

int RowStream::push(const std::byte* pixels, std::byte* target) {
  const Plane& plane = plan_->planes[0];
  for (int i = 0; i < plane.track_count; ++i) {
    if (next_ == 0) engines_[i].start(0);
    engines_[i].feed(pixels);
  }
  if (pixels != nullptr && kept_rows_ > 0) std::memcpy(kept_row(next_), pixels, plane.row_bytes);

  const int done = next_ - plan_->delay;
  next_ = done + 1 == plane.height ? 0 : next_ + 1;
  if (done < 0) return -1;
  // A second track merges its samples into what the first has written.
  for (int i = 0; i < plane.track_count; ++i) {
    engines_[i].emit(i == 0 ? kept_row(done) : target, target);
  }
  return done;
}

}  // namespace acutance
