// Runs a 3x3 stencil straight on a picture's own rows. Copying rows of floats into a row engine
// costs about a tenth of the time.
//
// Only the ends of a row need borders. They are joined into a short row, for a row engine.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"
#include "core/row_engine.h"

namespace acutance {

class DirectRows {
 public:
  static bool suits(const Plan& plan, const Plane& plane);

  DirectRows() = default;
  // Usable only if `scratch.fits()` afterwards.
  DirectRows(const Plan& plan, const Plane& plane, Arena& scratch);

  // Rows `first` up to `end`. The planes must not overlap.
  void run(SourcePlane source, TargetPlane target, int first, int end);

 private:
  void filter_middle(SourcePlane source, TargetPlane target, int y) const;

  const Plan* plan_ = nullptr;
  const Plane* plane_ = nullptr;
  std::size_t end_bytes_ = 0;  // of each end
  std::byte* joined_ = nullptr;
  RowEngine ends_;
};

}  // namespace acutance
