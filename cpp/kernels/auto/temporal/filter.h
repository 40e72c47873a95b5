// The temporal filter: averages each frame of a video with those before.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/auto/temporal/band.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The frames that an average is worth at most. More would hold noise still for long enough to be
// seen as dirt.
inline constexpr float kLongestMemory = 12;

struct Averaging {
  const Source* source;
  Scaling scaling;
  float noise;  // these two are the analysis's, in codes
  float errors;
  bool is_cut;
  double temporal;        // the setting
  const Reference* luma;  // for colour
};

// The part of the scratch for a thread's result is its start.
inline Motion* motion_in(Arena& scratch) { return take<Motion>(scratch, 1, 1); }

// Returns the share of the noise that is new in each frame, and so can be averaged away.
inline float average(const Observation& frame, const Averaging& task, Reference& reference) {
  const auto with_band = [&](const Observation& on, auto visit) {
    on_each_thread(on, [&](int thread, Arena& scratch) {
      Motion* motion = motion_in(scratch);
      AveragingBand band(*task.source, reference, scratch);
      band.reader.open(frame, task.scaling);
      band.cover(thread, on.threads);
      visit(band, *motion);
    });
  };
  Observation alone = frame;
  alone.threads = 1;

  const float code = reference.extent.words_to_a_code();
  TemporalNoise noise;
  bool starts_anew = !reference.has_frame;
  with_band(alone, [&](const AveragingBand& band, Motion& /*motion*/) {
    const FrameDifference changes(band.reader, *task.source, reference, band.spare_row());
    const float stillness = task.luma == nullptr ? changes.stillness() : 1;
    const float by_analysis = 0.17F + (task.noise * (0.16F + (0.45F * stillness)));
    // The analysis can take noise in wide clumps for texture.
    const float by_changes = 0.72F * changes.certainty() * changes.usual();
    const float most = bounded(code * by_analysis, by_changes, 32767.0F);
    noise = {changes, code * bounded(task.errors / 2, 0.25F, 1.0F), most, reference};
    // The squares would keep the parts of two scenes that happen to be alike.
    starts_anew = starts_anew || changes.area_above(4 * noise.usual) > (task.is_cut ? 0.3F : 0.7F);
  });

  reference.is_repeat = noise.is_repeat && !starts_anew;
  if (starts_anew) {
    with_band(frame, [](AveragingBand& band, Motion& /*motion*/) { band.start(); });
    FrameDifference::start_trends(reference);
    reference.has_frame = true;
    reference.restless = reference.usual_noise = reference.usual_change = 0;
    for (float& each : reference.change_by_tone) each = 0;
    return 0;
  }

  const float memory = 1 + ((kLongestMemory - 1) * static_cast<float>(task.temporal));
  const KalmanFilter filter(noise, reference.restless, memory);
  if (frame.threads > 1) {
    with_band(frame, [](AveragingBand& band, Motion& /*motion*/) { band.compare_neighbours(); });
  }
  with_band(frame, [&](AveragingBand& band, Motion& motion) {
    motion = band.blend(noise, filter, task.luma);
  });

  // Of the squares that have not plainly changed, the share that may have.
  double still = 1;
  double not_plain = 1;
  for (int thread = 0; thread < frame.threads; ++thread) {
    Arena scratch = scratch_of(frame, thread);
    const Motion* motion = motion_in(scratch);
    still += motion->still;
    not_plain += motion->not_plain;
  }
  if (!noise.is_repeat) reference.restless = static_cast<float>(1 - (still / not_plain));
  return ramp(reference.usual_change / (code * (task.noise + 0.3F)), 0.15F, 0.4F);
}

// The share of the noise that the average has taken away around a corner of the cells, if all of
// it is new in each frame.
inline float noise_removed_at(const Reference& luma, Index column, Index row) {
  constexpr Index kSquares = kCell / kSquare;
  const auto left = bounded<Index>(kSquares * (column - 1), 0, luma.extent.columns() - 1);
  const auto right = bounded<Index>(kSquares * (column + 1), 1, luma.extent.columns());
  const auto top =
      static_cast<int>(bounded<Index>(kSquares * (row - 1), 0, luma.extent.rows() - 1));
  const auto bottom = static_cast<int>(bounded<Index>(kSquares * (row + 1), 1, luma.extent.rows()));
  int total = 0;
  Index count = 0;
  for (int y = top; y < bottom; y += 2, count += right - left) {
    const std::int16_t* weights = luma.weights_row(y);
    for (Index x = left; x < right; ++x) total += weights[x];
  }
  const float variance_left = 1 - (static_cast<float>(total) / static_cast<float>(32768 * count));
  // It falls faster than the noise rises, since what moves is what would be noisy.
  return 0.75F * (1 - ramp(variance_left, 1 / kLongestMemory, 0.56F));
}

}  // namespace acutance::ACUTANCE_TIER::automatic
