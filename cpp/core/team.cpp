#include "core/team.h"

#include <algorithm>
#include <new>
#include <type_traits>

namespace acutance {
namespace {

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
  constexpr int kMostBands = 256;
  const int shortest = plan.input.planes[plan.input.plane_count - 1].height;
  return std::clamp(shortest / repeated_rows(plan), 1, kMostBands);
}

// With several bands each, a thread that starts late or meets more detail leaves some to the
// others.
int bands_for(const Plan& plan, int threads) {
  constexpr int kBandsPerThread = 4;
  constexpr int kRowsPerRepeatedRow = 32;
  if (threads == 1) return 1;
  const int cheap = plan.input.planes[0].height / repeated_rows(plan) / kRowsPerRepeatedRow;
  return threads * std::clamp(cheap / threads, 1, kBandsPerThread);
}

int sweeps_of(const Plan& plan) {
  int count = 0;
  for (Sweep sweep(plan.first_step); sweep; sweep = sweep.next()) ++count;
  return count;
}

}  // namespace

// Waking a thread takes tens of microseconds, so each must be given well more work than that.
int useful_threads(const Plan& plan) {
  constexpr double kReadsPerThread = 4e6;
  constexpr double kMostThreads = 8;  // beyond this, memory bandwidth is the limit

  double reads_per_sample = 0;
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    for (const Stage* stage = step->stages; stage != step->stages + step->stage_count; ++stage) {
      const double reads = (2.0 * (stage->radius.across + stage->radius.down)) + 1;
      reads_per_sample += reads * stage->output.planes / stage->spacing;
    }
  }
  const Plane& plane = plan.output().planes[0];
  const double reads = static_cast<double>(plane.row_bytes) * plane.height * reads_per_sample;
  return static_cast<int>(std::clamp(reads / kReadsPerThread, 1.0, kMostThreads));
}

Team::Team(const Plan& plan, int threads, Arena& scratch)
    : plan_(&plan),
      threads_(std::min(threads, most_bands(plan))),
      band_count_(bands_for(plan, threads_)),
      observing_(scratch.take(observing_bytes(plan, threads_), kAlignment)),
      bands_(scratch.take_for<Band>(sweeps_of(plan) * band_count_ * plan.input.plane_count)) {
  static_assert(std::is_trivially_destructible_v<Band>);
  plan.take_frame_between(scratch, between_);
  Band* place = bands_;
  for (Sweep sweep(plan.first_step); sweep; sweep = sweep.next()) {
    for (int i = 0; i < band_count_ * plan.input.plane_count; ++i) {
      const Band band(plan, sweep, i % plan.input.plane_count, i / plan.input.plane_count,
                      band_count_, !plan.enlarges() || sweep.next(), scratch);
      if (place != nullptr) new (place++) Band(band);
    }
  }
}

void Team::run(const SourcePlane* sources, const TargetPlane* targets, History* history,
               Runner runner) {
  SourcePlane results[kMaxPlanes];
  Band* bands = bands_;
  for (Sweep sweep(plan_->first_step); sweep; sweep = sweep.next(), sources = results) {
    const TargetPlane* own = between_[0].top != nullptr && sweep.next() ? between_ : targets;
    if (history != nullptr) history->observe(*plan_, sweep, sources, observing_, threads_, runner);
    run_bands(bands, sources, own, history == nullptr ? nullptr : history->state(), runner);
    for (int i = 0; i < plan_->input.plane_count; ++i) results[i] = {own[i].top, own[i].stride};
    bands += std::ptrdiff_t{band_count_} * plan_->input.plane_count;
  }
}

void Team::run_bands(Band* bands, const SourcePlane* sources, const TargetPlane* targets,
                     const std::byte* state, Runner runner) const {
  const int planes = plan_->input.plane_count;
  for (int i = 0; i < band_count_ * planes; ++i) {
    const int plane = i % planes;
    if (sources[plane].top == targets[plane].top) bands[i].save_neighbours(sources[plane]);
  }

  auto share = [&](std::int32_t band) {
    for (int i = 0; i < planes; ++i) bands[(band * planes) + i].run(sources[i], targets[i], state);
  };
  runner.run(
      runner.pool, threads_, band_count_,
      [](void* call, std::int32_t band) { (*static_cast<decltype(share)*>(call))(band); }, &share);
}

}  // namespace acutance
