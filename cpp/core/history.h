// What one video has taught the filters of a plan. It lies in the caller's memory.
//
// It belongs to a format and not to a plan, so settings can change and nothing is forgotten. For
// filters that remember nothing it is empty.
#pragma once

#include <cstddef>

#include "core/arena.h"
#include "core/plan.h"

namespace acutance {

class History {
 public:
  // Usable only if `memory.fits()` afterwards.
  History(const Plan& plan, Arena& memory);

  // Gives it other memory for earlier frames, of which it may have had none.
  void keep_references_in(std::byte* memory, std::size_t size);

  // The next frame starts a new video.
  void reset();

  // Whether the plan has its format, and needs no more room.
  [[nodiscard]] bool serves(const Plan& plan) const;
  // The same, but for the room for earlier frames.
  [[nodiscard]] bool can_keep_state_for(const Plan& plan) const;

  // Shows a frame to the sweep's observer, if it has one. `scratch` has `observing_bytes`.
  void observe(const Plan& plan, Sweep sweep, const SourcePlane* planes, std::byte* scratch,
               int threads = 1, Runner runner = {});

  // Whether the plan's stages can run: it has no observer, or it saw the last frame.
  [[nodiscard]] bool is_ready_for(const Plan& plan) const;
  [[nodiscard]] const std::byte* state() const { return state_; }

  // By the last observer of the last frame. Null if there was none since the reset.
  [[nodiscard]] const Measured* measured() const {
    return seen_by_ == nullptr ? nullptr : &measured_;
  }

 private:
  Format format_;
  std::size_t state_bytes_;
  std::byte* state_;
  std::size_t reference_bytes_;
  std::byte* references_;
  const Step* seen_by_ = nullptr;  // the first step of that plan, which may be gone by now
  bool is_in_light_ = false;       // of the first observer's state
  Measured measured_;
};

// The scratch that the plan's observers need.
std::size_t observing_bytes(const Plan& plan, int threads = 1);

}  // namespace acutance
