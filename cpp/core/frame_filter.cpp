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

// Waking a thread takes tens of microseconds, so each must be given well more work than that.
int threads_worth_waking(const Plan& plan) {
  constexpr double kReadsPerThread = 4e6;
  constexpr int kMostThreads = 8;  // beyond this, memory bandwidth is the limit

  double reads_per_sample = 0;
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    for (const Stage* stage = step->stages; stage != step->stages + step->stage_count; ++stage) {
      const double reads = (2.0 * (stage->radius_across + stage->radius_down)) + 1;
      reads_per_sample += reads * stage->planes / stage->spacing;
    }
  }
  const Plane& plane = plan.planes[0];
  const double reads = static_cast<double>(plane.row_bytes) * plane.height * reads_per_sample;
  const int worth = static_cast<int>(std::min<double>(reads / kReadsPerThread, kMostThreads));
  return worth > 1 ? std::min(worth, usable_cores()) : 1;
}

// A band repeats the work of the delay's rows at either end.
int repeated_rows(const Plan& plan) {
  int most = 1;
  for (Sweep sweep(plan.first_step); sweep; sweep = sweep.next()) {
    most = std::max(most, 2 * sweep.delay(0));
  }
  return most;
}

// Thinner ones would gain nothing.
int most_bands(const Plan& plan) {
  const int shortest = plan.planes[plan.plane_count - 1].height;
  return std::clamp(shortest / repeated_rows(plan), 1, kMaxThreads);
}

// With several bands each, a thread that starts late or meets more detail leaves some to the
// others.
int bands_for(const Plan& plan, int threads) {
  constexpr int kBandsPerThread = 4;
  constexpr int kRowsPerRepeatedRow = 32;
  if (threads == 1) return 1;
  const int cheap = plan.planes[0].height / repeated_rows(plan) / kRowsPerRepeatedRow;
  return threads * std::clamp(cheap / threads, 1, kBandsPerThread);
}

}  // namespace

void FreeAligned::operator()(std::byte* memory) const {
  ::operator delete(memory, std::align_val_t{kAlignment});
}

History& OwnedHistory::for_plan(const Plan& plan) {
  if (!history_ || !history_->can_learn_for(plan)) {
    Plan without_pixels = plan;
    without_pixels.earlier_bytes = 0;
    learnt_ = allocate(plan.learnt_bytes);
    Arena arena(learnt_.get(), plan.learnt_bytes);
    history_.emplace(without_pixels, arena);
  }
  if (!history_->serves(plan)) {
    earlier_ = allocate(plan.earlier_bytes);
    history_->keep_earlier_in(earlier_.get(), plan.earlier_bytes);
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

  threads_ = std::min(threads > 0 ? threads : threads_worth_waking(plan_), most_bands(plan_));
  band_count_ = bands_for(plan_, threads_);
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
  if (plan_.learnt_bytes > 0) {
    if (owned == nullptr) (owned = &workspace.still)->reset();
    history = &owned->for_plan(plan_);
  }
  SourcePlane results[kMaxPlanes];
  for (int i = 0; i < plan_.plane_count; ++i) results[i] = {targets[i].top, targets[i].stride};

  Band* bands = workspace.bands.data();
  for (Sweep sweep(plan_.first_step); sweep; sweep = sweep.next(), sources = results) {
    if (history != nullptr) history->observe(plan_, sweep, sources, workspace.observing);
    run_bands(bands, sources, targets, history == nullptr ? nullptr : history->learnt());
    bands += std::ptrdiff_t{band_count_} * plan_.plane_count;
  }
}

void FrameFilter::run_bands(Band* bands, const SourcePlane* sources, const TargetPlane* targets,
                            const std::byte* learnt) const {
  const int planes = plan_.plane_count;
  for (int i = 0; i < band_count_ * planes; ++i) {
    const int plane = i % planes;
    if (sources[plane].top == targets[plane].top) bands[i].save_neighbours(sources[plane]);
  }

  auto share = [&](int band) {
    for (int i = 0; i < planes; ++i) bands[(band * planes) + i].run(sources[i], targets[i], learnt);
  };
  run_in_parallel(
      band_count_, threads_,
      [](void* call, int band) { (*static_cast<decltype(share)*>(call))(band); }, &share);
}

void FrameFilter::lay_out(Workspace& workspace, Arena& scratch) const {
  workspace.observing = scratch.take(observing_bytes(plan_), kAlignment);
  workspace.bands.clear();
  for (Sweep sweep(plan_.first_step); sweep; sweep = sweep.next()) {
    for (int band = 0; band < band_count_; ++band) {
      for (int plane = 0; plane < plan_.plane_count; ++plane) {
        workspace.bands.emplace_back(plan_, sweep, plane, band, band_count_, true, scratch);
      }
    }
  }
}

FrameFilter::Workspace FrameFilter::make_workspace() const {
  Workspace workspace;
  Arena measured;
  lay_out(workspace, measured);
  workspace.bytes = measured.used();
  workspace.scratch = allocate(workspace.bytes);
  Arena scratch(workspace.scratch.get(), workspace.bytes);
  lay_out(workspace, scratch);
  return workspace;
}

}  // namespace acutance
