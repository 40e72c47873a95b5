// What the parts of Auto share.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/plan.h"
#include "kernels/network/dense.h"
#include "kernels/network/gain_map.h"
#include "kernels/planning.h"
#include "kernels/powers.h"

namespace acutance::ACUTANCE_TIER::automatic {

using network::Batch;
using network::cells_along;
using network::kBatch;
using network::kCell;

// From 0 at `low` to 1 at `high`.
inline float ramp(float value, float low, float high) {
  return bounded((value - low) / (high - low), 0.0F, 1.0F);
}

inline bool is_rgb(const Format& format) {
  return format.layout == Layout::rgb || format.layout == Layout::rgba;
}

inline float exponential(float power) { return two_to_the(bounded(power, -60.0F, 60.0F)); }
inline float root_of(float value) { return power(value + 1e-12F, 0.5F); }

// A run of so many samples may be read from any sample of a row.
inline constexpr std::size_t kSlack = 64;

template <class T>
T* take(Arena& memory, std::size_t rows, std::size_t count) {
  const std::size_t slack = sizeof(T) <= sizeof(double) ? kSlack : 1;
  const std::size_t all = saturated_sum(saturated_product(rows, count), slack);
  return samples<T>(memory.take(saturated_product(all, sizeof(T)), kAlignment));
}

inline Arena scratch_of(const Observation& frame, int thread) {
  const Observer& observer = *frame.step->observer;
  return {frame.scratch + observer.shared_bytes + (thread * observer.thread_bytes),
          observer.thread_bytes};
}

// Calls task(thread, its scratch) once for each of the observation's threads.
template <class Task>
void on_each_thread(const Observation& frame, Task task) {
  auto run = [&](std::int32_t thread) {
    Arena scratch = scratch_of(frame, thread);
    task(thread, scratch);
  };
  if (frame.threads == 1) {
    run(0);
    return;
  }
  frame.runner.run(
      frame.runner.pool, frame.threads, frame.threads,
      [](void* call, std::int32_t thread) { (*static_cast<decltype(run)*>(call))(thread); }, &run);
}

// Where one thread's share of so many things starts.
inline Index share_start(Index count, int thread, int threads) {
  return static_cast<Index>(std::int64_t{count} * thread / threads);
}

// Counts levels from 0 to 32767 in narrow bins, which widen with the level as a float's steps do.
class Histogram {
 public:
  void add(float level, float amount = 1) {
    bins_[bin_of(level)] += amount;
    total_ += amount;
  }

  [[nodiscard]] float total() const { return total_; }
  [[nodiscard]] float up_to(float level) const {
    float sum = 0;
    for (int bin = bin_of(level); bin >= 0; --bin) sum += bins_[bin];
    return sum;
  }
  // For whole amounts, and a share that is above 0 and below 1.
  [[nodiscard]] float quantile(float share) const {
    if (total_ == 0) return 0;
    float wanted = share * total_;
    int bin = 0;
    for (; bin + 1 < kBins && bins_[bin] < wanted; ++bin) wanted -= bins_[bin];
    const float place = (static_cast<float>(bin) + (wanted / bins_[bin])) * (1 << kBinShift);
    return Form::value_of(Form::bits_of(1) + static_cast<std::uint32_t>(place)) - 1;
  }

 private:
  using Form = Representation<float>;
  static constexpr int kBinShift = Form::kFractionBits - 3;
  static constexpr int kBins = 15 * 8;

  static int bin_of(float level) {
    return static_cast<int>(
        (Form::bits_of(bounded(level + 1, 1.0F, 32767.0F)) - Form::bits_of(1)) >> kBinShift);
  }

  float bins_[kBins] = {};
  float total_ = 0;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
