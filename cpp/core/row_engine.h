// Runs one track of a plan over rows that come in order, keeping only the rows that it needs.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"
#include "core/row_window.h"

namespace acutance {

//   int y = engine.start(first);
//   for (; y < last + plan.delay; ++y) {
//     engine.feed(y < height ? input(y) : nullptr);
//     if (y - plan.delay >= first) engine.emit(input(y - plan.delay), output(y - plan.delay));
//   }
class RowEngine {
 public:
  RowEngine() = default;
  // Usable only if `scratch.fits()` afterwards. The plan and the scratch must outlive the engine.
  RowEngine(const Plan& plan, const Track& track, int height, Arena& scratch);

  // Prepares to emit rows from `first` on, and returns the first row to feed.
  int start(int first);

  // Takes the next row, which is not needed after the call. Null stands for a row below the
  // picture.
  void feed(const std::byte* pixels);

  // An optional hint. The rows are never touched.
  void expect(Upcoming rows) { upcoming_ = rows; }

  // Writes the row that is `delay` above the last one fed. `source` is that row's input, which
  // supplies whatever the track does not filter; it may equal `target`.
  void emit(const std::byte* source, std::byte* target);

 private:
  void advance(int fed);
  void run(int stage, int row, std::byte* output) const;

  const Plan* plan_ = nullptr;
  Track track_{};
  RowWindow* windows_ = nullptr;  // windows_[i] is the input of stage i
  std::byte* result_ = nullptr;
  Upcoming upcoming_{};
  int height_ = 0;
  int first_ = 0;
  int next_ = 0;
};

}  // namespace acutance
