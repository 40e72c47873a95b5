// One thread's share of a plane: a range of rows, with the scratch to take it through a sweep.
#pragma once

#include <cstddef>
#include <optional>

#include "core/arena.h"
#include "core/direct_rows.h"
#include "core/plan.h"
#include "core/row_stream.h"

namespace acutance {

class Band {
 public:
  // Number `index` of `count` bands. Usable only if `scratch.fits()` afterwards. A whole plane can
  // run in place in any case.
  Band(const Plan& plan, Sweep sweep, int plane, int index, int count, bool may_be_in_place,
       Arena& scratch);

  // In place, the bands next to this one overwrite rows that it reads. Call this on every band
  // before any of them runs.
  void save_neighbours(SourcePlane source);

  // `source` and `target` are the same memory, with the same stride, or do not overlap at all.
  // `state` is the history's.
  void run(SourcePlane source, TargetPlane target, const std::byte* state);

 private:
  [[nodiscard]] std::byte* saved_row(int y) const;
  void push(SourcePlane source, TargetPlane target);

  const Plane* plane_;  // of the input
  std::size_t sample_spacing_;
  int first_;  // of the output's rows
  int end_;
  int above_;  // rows that it saves from other bands, to work in place
  int below_;
  std::byte* saved_;
  RowStream stream_;
  std::optional<DirectRows> direct_;
};

}  // namespace acutance
