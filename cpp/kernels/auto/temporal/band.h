// Brings one thread's band of the running average up to date with a frame:
//
//   average = x - weight d,   with d = x - average, faded out from 7 to 10.5 times the noise
//
// The fading saves what is too small for a square's weight to notice, like rain. A square that
// repeats the last frame is no new evidence, and keeps its average and its weight.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/auto/temporal/kalman.h"
#include "kernels/auto/temporal/noise.h"
#include "kernels/auto/temporal/reference.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Of a band's squares.
struct Motion {
  int still;
  int not_plain;
};

// All that it keeps between calls lies in the scratch.
class AveragingBand {
 public:
  // Usable only if `scratch.fits()` afterwards.
  AveragingBand(const Source& source, const Reference& reference, Arena& scratch)
      : reader(source, scratch), source_(&source), reference_(&reference), extent_(source) {
    const auto words = [&] { return take<std::int16_t>(scratch, 1, extent_.width()); };
    const auto reals = [&] { return take<float>(scratch, 1, extent_.columns()); };
    for (std::int16_t*& row : frame_) row = words();
    for (std::int16_t*& row : spare_) row = words();
    for (Differences& row : differences_) row.lay_out(extent_.columns(), scratch);
    noise_ = reals();
    most_ = reals();
    weights_ = reals();
    excesses_ = reals();
    checksums_ = take<std::int16_t>(scratch, 1, extent_.columns());
  }

  Reader reader;

  [[nodiscard]] std::int16_t* spare_row() const { return spare_[0]; }

  // In rows of squares.
  void cover(int thread, int threads) {
    first_ = static_cast<int>(share_start(extent_.rows(), thread, threads));
    end_ = static_cast<int>(share_start(extent_.rows(), thread + 1, threads));
  }

  void start() {
    for (int row = first_; row < end_; ++row) {
      read(row);
      for (int y = kSquare * row; y < kSquare * (row + 1) && y < extent_.height; ++y) {
        std::memcpy(reference_->average_row(y), frame_row(y),
                    extent_.width() * sizeof(std::int16_t));
      }
      find_checksums(row, reference_->checksums_row(row));
      std::memset(reference_->weights_row(row), 0, extent_.columns() * sizeof(std::int16_t));
    }
  }

  // Before any band changes the average.
  void compare_neighbours() {
    if (first_ > 0) compare(first_ - 1);
    if (end_ < extent_.rows()) compare(end_);
  }

  // Colour keeps no more of the past than its `luma` does.
  Motion blend(const TemporalNoise& noise, const KalmanFilter& filter, const Reference* luma) {
    Motion motion{};
    if (first_ < end_) compare(first_);
    for (int row = first_; row < end_; ++row) {
      if (row + 1 < end_) compare(row + 1);
      prepare(row, noise, luma);
      filter.weigh({&differences_of(row - 1), &differences_of(row), &differences_of(row + 1)},
                   noise_, most_, extent_.columns(), weights_, excesses_);
      find_checksums(row, checksums_);
      spread_weights(row, noise.is_repeat, motion);
      blend_row(row);
    }
    return motion;
  }

 private:
  static constexpr float kWhole = 32768;  // of a stored weight
  static constexpr float kFadedOut = 10.5F;
  static constexpr std::int16_t kWidestFade = 16383;

  [[nodiscard]] int row_within(int row, int k) const {
    return bounded((kSquare * row) + k, 0, extent_.height - 1);
  }
  [[nodiscard]] std::int16_t* frame_row(int y) const { return frame_[y % (2 * kSquare)]; }
  [[nodiscard]] const Differences& differences_of(int row) const {
    row = bounded(row, 0, extent_.rows() - 1);
    if (row < first_ || row >= end_) return differences_[row < first_ ? 3 : 4];
    return differences_[row % 3];
  }

  void read(int row) const {
    for (int y = kSquare * row; y <= row_within(row, kSquare - 1); ++y) {
      read_row(reader, *source_, y, frame_row(y));
    }
  }

  void compare(int row) const {
    read(row);
    const std::int16_t* now[kSquare];
    const std::int16_t* before[kSquare];
    for (int k = 0; k < kSquare; ++k) {
      now[k] = frame_row(row_within(row, k));
      before[k] = reference_->average_row(row_within(row, k));
    }
    differences_of(row).find(now, before, extent_.width(), spare_);
  }

  // They may be weak, since a square that has plainly changed is never taken for a repeat.
  ACUTANCE_KERNEL void find_checksums(int row, std::int16_t* checksums) const {
    const std::int16_t* rows[kSquare];
    for (int k = 0; k < kSquare; ++k) rows[k] = frame_row(row_within(row, k));
    std::int16_t* sums = spare_[0];
    const Index width = extent_.width();
    for (Index x = 0; x < width; x += kLanes) {
      I16 sum = load_block(rows[0] + x);
      for_each<kSquare - 1>(
          [&](int k) { sum = (sum * splat(std::int16_t{11})) + load_block(rows[k + 1] + x); });
      store_block(sums + x, sum);
    }
    for (Index i = 0; i < width / kSquare; ++i) {
      const std::int16_t* four = sums + (kSquare * i);
      checksums[i] =
          static_cast<std::int16_t>((four[0] + (5 * four[1])) ^ ((four[2] + (5 * four[3])) >> 3));
    }
  }

  // The Kalman filter's rows: the last weights, the noise, and the most that each weight may be.
  ACUTANCE_KERNEL void prepare(int row, const TemporalNoise& noise, const Reference* luma) const {
    const Index columns = extent_.columns();
    const std::int16_t* average = reference_->average_row(kSquare * row);
    const std::int16_t* weights = reference_->weights_row(row);
    for (Index i = 0; i < columns; ++i) weights_[i] = static_cast<float>(weights[i]) / kWhole;
    if (luma == nullptr) {
      for (Index i = 0; i < columns; ++i) noise_[i] = noise.by_tone[tone_of(average[kSquare * i])];
      for (Index i = 0; i < columns; ++i) most_[i] = 1;
      return;
    }
    const float usual = noise.usual;
    for (Index i = 0; i < columns; ++i) noise_[i] = usual;
    const Index half = columns / 2;
    const Index across = half < luma->extent.columns() ? 2 : 1;
    const std::int16_t* own =
        luma->weights_row(extent_.height < luma->extent.height ? 2 * row : row);
    for (Index i = 0; i < half; ++i) {
      most_[i] = most_[half + i] = static_cast<float>(own[across * i]) / kWhole;
    }
  }

  // Stores the new weights, and gives each pixel its square's weight and end of the fading.
  ACUTANCE_KERNEL void spread_weights(int row, bool is_repeat, Motion& motion) const {
    const Index columns = extent_.columns();
    std::int16_t* __restrict stored = reference_->weights_row(row);
    std::int16_t* __restrict last_checksums = reference_->checksums_row(row);
    std::int16_t* __restrict weights = spare_[0];
    std::int16_t* __restrict ends = spare_[1];
    const float if_changed = is_repeat ? kStillExcess : 0;
    int still = 0;
    int not_plain = 0;
    for (Index i = 0; i < columns; ++i) {
      const float excess = excesses_[i];
      still += excess < kStillExcess ? 1 : 0;
      not_plain += excess < kPlainExcess ? 1 : 0;
      const bool stays = excess < (checksums_[i] == last_checksums[i] ? kPlainExcess : if_changed);
      const auto weight = static_cast<std::int16_t>(kWhole * weights_[i]);
      const auto end =
          static_cast<std::int16_t>(bounded<float>(kFadedOut * noise_[i], 0, kWidestFade));
      const std::int16_t before = stored[i];
      stored[i] = stays ? before : weight;
      last_checksums[i] = checksums_[i];
      for_each<kSquare>(
          [&](int k) { weights[(kSquare * i) + k] = stays ? std::int16_t{32767} : weight; });
      for_each<kSquare>([&](int k) { ends[(kSquare * i) + k] = end; });
    }
    motion.still += still;
    motion.not_plain += not_plain;
  }

  ACUTANCE_KERNEL void blend_row(int row) const {
    const Index width = extent_.width();
    const std::int16_t* weights = spare_[0];
    const std::int16_t* ends = spare_[1];
    for (int y = kSquare * row; y <= row_within(row, kSquare - 1); ++y) {
      std::int16_t* average = reference_->average_row(y);
      const std::int16_t* frame = frame_row(y);
      const auto blended = [&](Index x, const std::int16_t* before) {
        const I16 zero = splat(std::int16_t{0});
        const I16 now = load_block(frame + x);
        const I16 d = now - load_block(before);
        const I16 room = shift_left<1>(max(load_block(ends + x) - magnitude(d), zero));
        return now - multiply_q15(min(max(d, zero - room), room), load_block(weights + x));
      };
      Index x = 0;
      for (; x + Index{kLanes} <= width; x += kLanes)
        store_block(average + x, blended(x, average + x));
      if (x == width) continue;
      std::int16_t tail[kLanes] = {};
      const std::size_t bytes = static_cast<std::size_t>(width) % kLanes * sizeof *tail;
      std::memcpy(tail, average + x, bytes);
      store_block(tail, blended(x, tail));
      std::memcpy(average + x, tail, bytes);
    }
  }

  const Source* source_;
  const Reference* reference_;
  Extent extent_;
  int first_ = 0;
  int end_ = 0;
  std::int16_t* frame_[2 * kSquare];
  std::int16_t* spare_[2];
  Differences differences_[5];  // the band's last three rows, the one above it and the one below
  float* noise_;
  float* most_;
  float* weights_;
  float* excesses_;
  std::int16_t* checksums_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
