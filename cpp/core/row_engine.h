// Runs one track of a step over rows that come in order, keeping only the rows that it needs.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"
#include "core/row_window.h"

namespace acutance {

class RowEngine {
 public:
  // Usable only if `scratch.fits()` afterwards. The step and the scratch must outlive the engine.
  // `count` is the samples in an input row.
  RowEngine(const Step& step, const Track& track, std::size_t count, Arena& scratch);

  // Prepares to emit what is level with the input's rows from `first` on. The first row to feed is
  // the step's delay above that, or the top one.
  void start(int first);

  // Takes the next row, which is not needed after the call. Null stands for a row below the
  // picture. `context` has the fields of StageRows that no engine knows.
  struct Context {
    Upcoming upcoming;
    const std::byte* state;
    const std::byte* beside = nullptr;
  };
  void feed(const std::byte* pixels, const Context& context);

  // Writes output row `y`, which is level with the row that is the step's delay above the last one
  // fed. `source` supplies whatever the track does not filter; it may equal `target`.
  void emit(int y, const std::byte* source, std::byte* target, const Context& context);

  // Of the last row emitted, if the track has a store.
  [[nodiscard]] const std::byte* result() const { return result_; }

 private:
  void advance(int fed, const Context& context);
  [[nodiscard]] std::size_t count_of(Span span) const {
    if (span == Span::doubled) return 2 * count_;
    return span == Span::input ? count_ : output_count_;
  }
  void run(int stage, int y, int lag, std::byte* output, std::ptrdiff_t output_plane,
           const Context& context) const;

  const Step* step_;
  const Track* track_;
  std::size_t count_;
  std::size_t output_count_;
  RowWindow* windows_;  // windows_[i] is the input of stage i
  std::byte* result_ = nullptr;
  int height_;
  int first_ = 0;
  int next_ = 0;
};

}  // namespace acutance
