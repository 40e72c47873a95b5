// Runs a 3x3 stencil straight on a picture's own rows. Copying rows of floats into a row engine
// costs about a tenth of the time.
//
// Only the ends of a row need borders. They are joined into a short row, for a row stream.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"
#include "core/row_stream.h"

namespace acutance {

class DirectRows {
 public:
  static bool suits(const Plan& plan, Sweep sweep, int plane);

  // Usable only if `scratch.fits()` afterwards.
  DirectRows(const Plan& plan, Sweep sweep, int plane, Arena& scratch);

  [[nodiscard]] RowStream& ends() { return ends_; }

  // Pushes the next row of `ends`, and makes the whole row that is then due. The planes must not
  // overlap.
  void push(SourcePlane source, TargetPlane target);

 private:
  void filter_middle(SourcePlane source, TargetPlane target, int y) const;

  const Step* step_;
  const Plane* plane_;
  std::ptrdiff_t pixel_samples_;
  std::size_t end_bytes_;  // of each end
  std::byte* joined_;
  RowStream ends_;
};

}  // namespace acutance
