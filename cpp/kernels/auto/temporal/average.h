// Brings the running average up to date with a frame, in one pass over its rows:
//
//   average = x - weight d,   with d = x - average, faded out from 7 to 10.5 times the jitter
//
// The gate gives each square its weight. The fading saves what is too small for that, like rain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/auto/temporal/changes.h"
#include "kernels/auto/temporal/gate.h"
#include "kernels/auto/temporal/jitter.h"
#include "kernels/auto/temporal/kept.h"
#include "kernels/auto/temporal/word_rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

class Averager {
 public:
  // Usable only if `scratch.fits()` afterwards.
  Averager(Kept& kept, Arena& scratch) : kept_(&kept), extent_(kept.extent) {
    const auto words = [&] { return take<std::int16_t>(scratch, 1, extent_.width()); };
    const auto reals = [&] { return take<float>(scratch, 1, extent_.columns()); };
    loaded_ = scratch.take(WordRows::loaded_bytes(extent_), kAlignment);
    for (std::int16_t*& row : frame_) row = words();
    for (std::int16_t*& row : spare_) row = words();
    for (Differences& row : differences_) row.lay_out(extent_.columns(), scratch);
    jitters_ = reals();
    most_ = reals();
    weights_ = reals();
    excesses_ = reals();
  }

  struct Task {
    const Observation* frame;
    const Step* step;
    float noise;  // these two are the survey's, in codes
    float errors;
    bool is_cut;
    float memory;      // in frames
    const Kept* luma;  // for colour, which keeps no more of the past than that does
  };

  // Returns the share of the noise that is new in each frame, and so can be averaged away.
  float follow(const Task& task) {
    const WordRows frame(*task.frame, *task.step, extent_, loaded_);
    const Changes changes(frame, *kept_, spare_[0]);
    const float code = frame.words_to_a_code();
    const float stillness = task.luma == nullptr ? changes.stillness() : 1;
    const float by_survey = 0.17F + (task.noise * (0.16F + (0.45F * stillness)));
    // The survey can take noise in wide clumps for texture.
    const float by_changes = 0.72F * changes.certainty() * changes.usual();
    const float most = bounded(code * by_survey, by_changes, 32767.0F);
    const Jitter jitter(changes, code * bounded(task.errors / 2, 0.25F, 1.0F), most, *kept_);

    // The gate would keep the parts of two scenes that happen to be alike.
    const float changed = changes.area_above(4 * jitter.usual);
    if (!kept_->has_frame || changed > (task.is_cut ? 0.3F : 0.7F)) {
      start_with(frame);
      return 0;
    }

    Gate gate(jitter, kept_->restless, task.memory);
    const int last = extent_.rows() - 1;
    compare(frame, 0);
    for (int row = 0; row <= last; ++row) {
      if (row < last) compare(frame, row + 1);
      const auto differences = [&](int at) { return &differences_[bounded(at, 0, last) % 3]; };
      prepare(row, jitter, task.luma);
      gate.weigh({differences(row - 1), differences(row), differences(row + 1)}, jitters_, most_,
                 extent_.columns(), weights_, excesses_);
      blend(row);
    }
    kept_->restless = gate.restless();
    return ramp(kept_->usual_change / (code * (task.noise + 0.3F)), 0.15F, 0.4F);
  }

 private:
  static constexpr float kWhole = 32768;  // of a kept weight
  static constexpr float kFadedOut = 10.5F;

  [[nodiscard]] std::int16_t* frame_row(int y) const { return frame_[y % (2 * kSquare)]; }

  void start_with(const WordRows& frame) {
    for (int y = 0; y < extent_.height; ++y) frame.read(y, kept_->average_row(y));
    std::memset(kept_->weights, 0, extent_.rows() * extent_.columns() * sizeof(std::int16_t));
    Changes::start_trends(*kept_);
    kept_->has_frame = true;
    kept_->restless = kept_->usual_jitter = kept_->usual_change = 0;
    for (float& each : kept_->change_by_tone) each = 0;
  }

  void compare(const WordRows& frame, int row) {
    const std::int16_t* now[kSquare];
    const std::int16_t* before[kSquare];
    for (int k = 0; k < kSquare; ++k) {
      const int y = bounded((kSquare * row) + k, 0, extent_.height - 1);
      frame.read(y, frame_row(y));
      now[k] = frame_row(y);
      before[k] = kept_->average_row(y);
    }
    differences_[row % 3].find(now, before, extent_.width(), spare_);
  }

  // The gate's rows: the last weights, the jitters, and the most that each weight may be.
  ACUTANCE_KERNEL void prepare(int row, const Jitter& jitter, const Kept* luma) {
    const Index columns = extent_.columns();
    const std::int16_t* average = kept_->average_row(kSquare * row);
    const std::int16_t* weights = kept_->weights_row(row);
    for (Index i = 0; i < columns; ++i) weights_[i] = static_cast<float>(weights[i]) / kWhole;
    if (luma == nullptr) {
      for (Index i = 0; i < columns; ++i) {
        jitters_[i] = jitter.by_tone[tone_of(average[kSquare * i])];
      }
      for (Index i = 0; i < columns; ++i) most_[i] = 1;
      return;
    }
    for (Index i = 0; i < columns; ++i) jitters_[i] = jitter.usual;
    const Index half = columns / 2;
    const Index across = half < luma->extent.columns() ? 2 : 1;
    const std::int16_t* own =
        luma->weights_row(extent_.height < luma->extent.height ? 2 * row : row);
    for (Index i = 0; i < half; ++i) {
      most_[i] = most_[half + i] = static_cast<float>(own[across * i]) / kWhole;
    }
  }

  ACUTANCE_KERNEL void blend(int row) {
    const Index width = extent_.width();
    const Index columns = extent_.columns();
    std::int16_t* kept = kept_->weights_row(row);
    std::int16_t* weights = spare_[0];
    std::int16_t* ends = spare_[1];  // of the fading
    for (Index i = 0; i < columns; ++i) kept[i] = static_cast<std::int16_t>(kWhole * weights_[i]);
    for (Index i = 0; i < columns; ++i) {
      const auto end = static_cast<std::int16_t>(bounded(kFadedOut * jitters_[i], 0.0F, 16383.0F));
      const std::int16_t weight = kept[i];
      for_each<kSquare>([&](int k) { weights[(kSquare * i) + k] = weight; });
      for_each<kSquare>([&](int k) { ends[(kSquare * i) + k] = end; });
    }

    for (int y = kSquare * row; y < kSquare * (row + 1) && y < extent_.height; ++y) {
      std::int16_t* average = kept_->average_row(y);
      const std::int16_t* frame = frame_row(y);
      const auto blended = [&](Index x) {
        const I16 zero = splat(std::int16_t{0});
        const I16 now = load_block(frame + x);
        const I16 d = now - load_block(average + x);
        const I16 room = shift_left<1>(max(load_block(ends + x) - magnitude(d), zero));
        return now - multiply_q15(min(max(d, zero - room), room), load_block(weights + x));
      };
      Index x = 0;
      for (; x + Index{kLanes} <= width; x += kLanes) store_block(average + x, blended(x));
      std::int16_t tail[kLanes];
      store_block(tail, blended(x));
      std::memcpy(average + x, tail, (width - x) * sizeof *tail);
    }
  }

  Kept* kept_;
  Extent extent_;
  std::byte* loaded_;
  std::int16_t* frame_[2 * kSquare];
  std::int16_t* spare_[2];
  Differences differences_[3];
  float* jitters_;
  float* most_;
  float* weights_;
  float* excesses_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
