#include "core/frame_filter.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>

namespace acutance {
namespace {

// Waking a thread takes tens of microseconds, so each must be given well more work than that.
int threads_worth_waking(const Plan& plan) {
  constexpr double kReadsPerThread = 4e6;
  constexpr int kMostThreads = 8;  // beyond this, memory bandwidth is the limit

  double reads_per_sample = 0;
  for (int i = 0; i < plan.stage_count; ++i) {
    const double reads = (2.0 * (plan.stages[i].reach + plan.stages[i].radius)) + 1;
    reads_per_sample += i + 1 < plan.stage_count ? reads / plan.spacing : reads;
  }
  const Plane& plane = plan.planes[0];
  const double reads = static_cast<double>(plane.row_bytes) * plane.height * reads_per_sample;
  const int worth = static_cast<int>(std::min<double>(reads / kReadsPerThread, kMostThreads));
  return worth > 1 ? std::min(worth, usable_cores()) : 1;
}

// A band repeats the work of `delay` rows at either end, so thinner ones gain nothing.
int most_bands(const Plan& plan) {
  int shortest = plan.planes[0].height;
  for (int i = 1; i < plan.plane_count; ++i) shortest = std::min(shortest, plan.planes[i].height);
  return std::clamp(shortest / std::max(2 * plan.delay, 1), 1, kMaxThreads);
}

// With several bands each, a thread that starts late or meets more detail leaves some to the
// others.
int bands_for(const Plan& plan, int threads) {
  constexpr int kBandsPerThread = 4;
  constexpr int kRowsPerRepeatedRow = 32;
  if (threads == 1) return 1;
  const int cheap = plan.planes[0].height / (kRowsPerRepeatedRow * std::max(2 * plan.delay, 1));
  return threads * std::clamp(cheap / threads, 1, kBandsPerThread);
}

}  // namespace

FrameFilter::FrameFilter(const Format& format, const Stencil& stencil, Tier tier, int threads) {
  Arena tables;
  Status status = make_plan(format, stencil, tier, tables, plan_);
  if (status == Status::no_memory) {
    tables_ = allocate(tables.used());
    tables = Arena(tables_.get(), tables.used());
    status = make_plan(format, stencil, tier, tables, plan_);
  }
  if (status != Status::ok) throw std::invalid_argument(describe(status));

  threads_ = std::min(threads > 0 ? threads : threads_worth_waking(plan_), most_bands(plan_));
  band_count_ = bands_for(plan_, threads_);
  workspace_ = make_workspace();
}

void FrameFilter::run(const SourcePlane* sources, const TargetPlane* targets) {
  if (workspace_busy_.exchange(true, std::memory_order_acquire)) {
    run_bands(make_workspace().bands.data(), sources, targets);
    return;
  }
  struct Release {
    std::atomic<bool>* busy;
    ~Release() { busy->store(false, std::memory_order_release); }
  } const release{&workspace_busy_};
  run_bands(workspace_.bands.data(), sources, targets);
}

void FrameFilter::run_bands(Band* bands, const SourcePlane* sources,
                            const TargetPlane* targets) const {
  const int planes = plan_.plane_count;
  for (int i = 0; i < band_count_ * planes; ++i) {
    const int plane = i % planes;
    if (sources[plane].top == targets[plane].top) bands[i].save_neighbours(sources[plane]);
  }

  auto share = [&](int band) {
    for (int i = 0; i < planes; ++i) bands[(band * planes) + i].run(sources[i], targets[i]);
  };
  run_in_parallel(
      band_count_, threads_,
      [](void* call, int band) { (*static_cast<decltype(share)*>(call))(band); }, &share);
}

std::vector<Band> FrameFilter::cut_into_bands(Arena& scratch) const {
  std::vector<Band> bands;
  for (int band = 0; band < band_count_; ++band) {
    for (int i = 0; i < plan_.plane_count; ++i) {
      const Plane& plane = plan_.planes[i];
      bands.emplace_back(plan_, plane, band_edge(plane, band, band_count_),
                         band_edge(plane, band + 1, band_count_), true, scratch);
    }
  }
  return bands;
}

FrameFilter::Workspace FrameFilter::make_workspace() const {
  Arena measured;
  static_cast<void>(cut_into_bands(measured));
  Workspace workspace{measured.used(), allocate(measured.used()), {}};
  Arena scratch(workspace.scratch.get(), workspace.bytes);
  workspace.bands = cut_into_bands(scratch);
  return workspace;
}

FrameFilter::Memory FrameFilter::allocate(std::size_t bytes) {
  Memory memory(static_cast<std::byte*>(::operator new(bytes, std::align_val_t{kAlignment})));
  // Lanes past the end of a row are computed and dropped. Zeros there cannot be slow denormals.
  std::memset(memory.get(), 0, bytes);
  return memory;
}

void FrameFilter::FreeAligned::operator()(std::byte* memory) const {
  ::operator delete(memory, std::align_val_t{kAlignment});
}

}  // namespace acutance
