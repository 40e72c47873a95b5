// Takes the rows of one plane, one at a time, through the steps of a sweep. Bands, and the rows of
// a sensor, all go this way.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"
#include "core/row_engine.h"

namespace acutance {

class RowStream {
 public:
  struct Options {
    // Rows from a sensor are gone after the call, so the stream keeps copies for the samples that
    // are not filtered. And their delay is promised, so no step is skipped.
    bool is_sensor = false;
    // To run a sweep of one plain step on rows of only so many samples.
    std::size_t count = 0;
  };

  // Usable only if `scratch.fits()` afterwards.
  RowStream(Sweep sweep, int plane, Options options, Arena& scratch);

  // Prepares to make the output's rows from `first` up to `end`. `state` is the history's.
  void start(int first, int end, const std::byte* state);

  // These are for the frame that was started. False if no step filters this plane.
  [[nodiscard]] bool has_work() const { return working_ > 0; }
  // The number of the output row that comes next.
  [[nodiscard]] int due() const { return links_[working_ - 1].due; }
  // The number of the row that `push` takes next; from the plane's height on, that is null.
  [[nodiscard]] int next() const { return next_; }
  // The row that it needs again then, unless from a sensor. It may lie outside the plane.
  [[nodiscard]] int next_again() const { return next_ - links_[0].step->delay; }

  // Writes the rows that become ready: none or one, unless the sweep enlarges. If the size stays,
  // the target's row may be `pixels`.
  void push(const std::byte* pixels, const std::byte* again, TargetPlane target,
            const Upcoming& upcoming = {});

 private:
  // A step, with the rows that came to it.
  struct Link {
    const Step* step;
    RowEngine* engines;
    int engine_count;
    int kept_rows;
    std::byte* kept;
    std::size_t row_bytes;  // of those
    int due;                // the row that it makes next
    // For linear light: whether it is a filter's first step, and a row for the last to write to.
    bool enters_light;
    std::byte* in_light;
  };

  // What stays the same while a row goes through the links.
  struct Call {
    const std::byte* again;
    TargetPlane target;
    Upcoming upcoming;
  };

  Link link_for(const Step& step, const Step* before, std::size_t count, Arena& scratch) const;
  [[nodiscard]] int input_row_of(const Link& link, int y) const;
  void pass(int index, const std::byte* pixels, int y, const Call& call);
  const std::byte* take_in(const Link& link, const std::byte* pixels, int y) const;
  [[nodiscard]] const std::byte* give_out(int index, const Call& call) const;
  [[nodiscard]] static std::byte* kept_row(const Link& link, int y);
  [[nodiscard]] const std::byte* state_for(const Link& link) const {
    return state_ == nullptr ? nullptr : state_ + link.step->state_at;
  }

  int plane_;
  const std::byte* state_ = nullptr;
  Link* links_;
  int link_count_ = 0;
  int working_ = 0;  // links; those after them rest
  bool is_sensor_;
  bool is_plain_ = false;  // one track is at work, on rows of the picture's own size
  int next_ = 0;
  int end_ = 0;
};

}  // namespace acutance
