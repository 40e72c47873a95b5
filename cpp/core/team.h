// A frame shared among threads: its bands, with the scratch for each. The threads are the caller's.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/band.h"
#include "core/history.h"
#include "core/plan.h"

namespace acutance {

// The most threads that have enough to do on one frame, however many cores there are.
int useful_threads(const Plan& plan);

class Team {
 public:
  // Usable only if `scratch.fits()` afterwards.
  Team(const Plan& plan, int threads, Arena& scratch);

  // One view for each of the plan's planes. A target overlaps no source, or if the size stays is
  // its source, with the same stride. Only a plan that learns nothing can do without a history.
  void run(const SourcePlane* sources, const TargetPlane* targets, History* history, Runner runner);

  [[nodiscard]] const Plan& plan() const { return *plan_; }

 private:
  void run_bands(Band* bands, const SourcePlane* sources, const TargetPlane* targets,
                 const std::byte* state, Runner runner) const;

  const Plan* plan_;
  int threads_;
  int band_count_;
  std::byte* observing_;
  TargetPlane between_[kMaxPlanes];  // null, or a frame for the sweeps before one that enlarges
  Band* bands_;                      // by sweep, then from the top down, then by plane
};

}  // namespace acutance
