// Filters whole frames on a system that has a heap and threads.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/history.h"
#include "core/plan.h"
#include "core/team.h"
#include "core/workers.h"

namespace acutance {

struct FreeAligned {
  void operator()(std::byte* memory) const;
};
using AlignedMemory = std::unique_ptr<std::byte, FreeAligned>;

// A history with memory of its own, which it takes when a plan first needs it.
class OwnedHistory {
 public:
  // The one that it has, if that serves the plan; or else a new one.
  History& for_plan(const Plan& plan);

  void reset();
  [[nodiscard]] const Measured* measured() const;

 private:
  AlignedMemory state_;
  AlignedMemory references_;
  std::optional<History> history_;
};

// Owns a plan and its scratch. After construction, `run` allocates nothing, unless it is called
// from two threads at once: then the second call makes scratch of its own.
class FrameFilter {
 public:
  // No `threads` chooses by the frame's size and the cores.
  // Throws std::invalid_argument for what a Planner refuses.
  FrameFilter(const Format& format, const std::vector<Filter>& chain, Tier tier, int threads = 0);

  // One view for each of the plan's planes. A target is its source, with the same stride, or
  // overlaps no source. With no history, the frame is a still.
  void run(const SourcePlane* sources, const TargetPlane* targets, OwnedHistory* history = nullptr);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] std::size_t scratch_bytes() const { return workspace_.bytes; }

 private:
  struct Workspace {
    std::size_t bytes = 0;
    AlignedMemory scratch;
    std::unique_ptr<Team> team;
    OwnedHistory still;
  };

  [[nodiscard]] Workspace make_workspace() const;
  void run_in(Workspace& workspace, const SourcePlane* sources, const TargetPlane* targets,
              OwnedHistory* owned) const;

  AlignedMemory tables_;
  Plan plan_{};
  int threads_ = 1;
  Workspace workspace_;
  // Not a mutex, which a fork could leave locked for ever.
  std::atomic<bool> workspace_busy_{false};
};

}  // namespace acutance
