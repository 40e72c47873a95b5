// Filters frames of one plane whose rows come one at a time, and are gone afterwards.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"
#include "core/row_engine.h"

namespace acutance {

class RowStream {
 public:
  // Usable only if `scratch.fits()` afterwards.
  RowStream(const Plan& plan, Arena& scratch);

  // False for the `delay` rows that follow each frame.
  [[nodiscard]] bool wants_pixels() const { return next_ < plan_->planes[0].height; }

  // `pixels` is null unless they are wanted. Returns the number of the row that it wrote to
  // `target`, which may be `pixels`, or -1.
  int push(const std::byte* pixels, std::byte* target);

 private:
  [[nodiscard]] std::byte* kept_row(int y) const;

  const Plan* plan_;
  int kept_rows_;  // of pixels, for the samples that are not filtered
  std::byte* kept_;
  int next_ = 0;
  RowEngine engines_[kMaxTracks];
};

}  // namespace acutance
