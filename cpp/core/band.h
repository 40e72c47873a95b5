// One thread's share of a plane: a range of rows, with the scratch to filter it.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/direct_rows.h"
#include "core/plan.h"
#include "core/row_engine.h"

namespace acutance {

class Band {
 public:
  // Rows `first` up to `end`. Usable only if `scratch.fits()` afterwards.
  Band(const Plan& plan, const Plane& plane, int first, int end, Arena& scratch);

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
