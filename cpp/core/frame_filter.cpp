#include "core/frame_filter.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>

namespace acutance {
namespace {

AlignedMemory allocate(std::size_t bytes) {
  AlignedMemory memory(
      static_cast<std::byte*>(::operator new(bytes, std::align_val_t{kAlignment})));
  // Lanes past the end of a row are computed and dropped. Zeros there cannot be slow denormals.
  std::memset(memory.get(), 0, bytes);
  return memory;
}

}  // namespace

void FreeAligned::operator()(std::byte* memory) const {
  ::operator delete(memory, std::align_val_t{kAlignment});
}

History& OwnedHistory::for_plan(const Plan& plan) {
  if (!history_ || !history_->can_keep_state_for(plan)) {
    Plan without_pixels = plan;
    without_pixels.reference_bytes = 0;
    state_ = allocate(plan.state_bytes);
    Arena arena(state_.get(), plan.state_bytes);
    history_.emplace(without_pixels, arena);
  }
  if (!history_->serves(plan)) {
    references_ = allocate(plan.reference_bytes);
    history_->keep_references_in(references_.get(), plan.reference_bytes);
  }
  return *history_;
}

void OwnedHistory::reset() {
  if (history_) history_->reset();
}

const Measured* OwnedHistory::measured() const { return history_ ? history_->measured() : nullptr; }

FrameFilter::FrameFilter(const Format& format, const std::vector<Filter>& chain, Tier tier,
                         int threads) {
  Arena tables;
  const auto make_plan = [&] {
    Planner planner(format, tier, tables, plan_);
    for (const Filter& filter : chain) planner.add(filter);
    return planner.status();
  };
  Status status = make_plan();
  if (status == Status::no_memory) {
    tables_ = allocate(tables.used());
    tables = Arena(tables_.get(), tables.used());
    status = make_plan();
  }
  if (status != Status::ok) throw std::invalid_argument(describe(status));

  threads_ = threads > 0 ? threads : useful_threads(plan_);
  if (threads <= 0 && threads_ > 1) threads_ = std::min(threads_, usable_cores());
  workspace_ = make_workspace();
}

void FrameFilter::run(const SourcePlane* sources, const TargetPlane* targets,
                      OwnedHistory* history) {
  if (workspace_busy_.exchange(true, std::memory_order_acquire)) {
    Workspace own = make_workspace();
    run_in(own, sources, targets, history);
    return;
  }
  struct Release {
    std::atomic<bool>* busy;
    ~Release() { busy->store(false, std::memory_order_release); }
  } const release{&workspace_busy_};
  run_in(workspace_, sources, targets, history);
}

void FrameFilter::run_in(Workspace& workspace, const SourcePlane* sources,
                         const TargetPlane* targets, OwnedHistory* owned) const {
  History* history = nullptr;
  if (plan_.state_bytes > 0) {
    if (owned == nullptr) (owned = &workspace.still)->reset();
    history = &owned->for_plan(plan_);
  }
  workspace.team->run(sources, targets, history, {Workers::run_on, &Workers::of_the_process()});
}

FrameFilter::Workspace FrameFilter::make_workspace() const {
  Workspace workspace;
  Arena measured;
  static_cast<void>(Team(plan_, threads_, measured));
  workspace.bytes = measured.used();
  workspace.scratch = allocate(workspace.bytes);
  Arena scratch(workspace.scratch.get(), workspace.bytes);
  workspace.team = std::make_unique<Team>(plan_, threads_, scratch);
  return workspace;
}

}  // namespace acutance
