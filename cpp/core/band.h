// One thread's share of a plane: a range of rows, with the scratch to filter it.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/direct_rows.h"
#include "core/plan.h"
#include "core/row_engine.h"

namespace acutance {

// Where band number `above` of `bands` starts.
int band_edge(const Plane& plane, int above, int bands);

class Band {
 public:
  // Rows `first` up to `end`. Usable only if `scratch.fits()` afterwards. A whole plane
  // can run in place in any case.
  Band(const Plan& plan, const Plane& plane, int first, int end, bool may_be_in_place,
       Arena& scratch);

  // In place, the bands next to this one overwrite rows that it reads. Call this on every band
  // before any of them runs.
  void save_neighbours(SourcePlane source);

  // `source` and `target` are the same memory, with the same stride, or do not overlap at all.
  void run(SourcePlane source, TargetPlane target);

 private:
  [[nodiscard]] std::byte* saved_row(int y) const;
  void copy(SourcePlane source, TargetPlane target) const;

  const Plane* plane_;
  int delay_;
  int first_;
  int end_;
  int above_;  // rows read from other bands
  int below_;
  std::byte* saved_;
  bool is_direct_;
  DirectRows direct_;
  RowEngine engines_[kMaxTracks];
};

}  // namespace acutance
