// How much a frame differs from the last, on short runs along a few rows. Levels are in words.
//
// It is compared with the last frame itself. Beside the average, a lag would pass for noise, and so
// would lead to more lag.
#pragma once

#include <cstdint>
#include <cstring>

#include "kernels/auto/common.h"
#include "kernels/auto/temporal/reference.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline int tone_of(int word) {
  return bounded((word - kBlackWord) / (256 * kWordsToACode / kTones), 0, kTones - 1);
}

// Runs that have not changed at all do not count: they are black bars, or clipped, or an encoder
// has skipped them.
class FrameDifference {
 public:
  // Also keeps this frame's rows for the next. `row` is scratch.
  ACUTANCE_KERNEL FrameDifference(const Reader& frame, const Source& source,
                                  const Reference& reference, std::int16_t* row) {
    const Index width = reference.extent.width();
    const Index run = width < kRunLength ? width : kRunLength;
    for (int i = 0; i < reference.extent.probes(); ++i) {
      std::int16_t* last = reference.probes + (2 * width * i);
      std::int16_t* trend = last + width;
      read_row(frame, source, reference.extent.probed_row(i), row);
      if (reference.has_frame) {
        for (Index x = 0; x + run <= width; x += run) add(row + x, last + x, trend + x, run);
        for (Index x = 0; x < width; ++x)
          trend[x] = static_cast<std::int16_t>(((3 * trend[x]) + row[x] + 2) / 4);
      }
      std::memcpy(last, row, width * sizeof *row);
    }
  }

  // From the last frame alone. A trend is a running mean that takes no heed of motion.
  static void start_trends(const Reference& reference) {
    const Index width = reference.extent.width();
    for (int i = 0; i < reference.extent.probes(); ++i) {
      std::int16_t* last = reference.probes + (2 * width * i);
      std::memcpy(last + width, last, width * sizeof *last);
    }
  }

  // The mean distance of a pixel from its mean over time, if all of the change is noise.
  [[nodiscard]] float usual() const { return all_.quantile(kUsual); }
  [[nodiscard]] float usual_in(int tone) const {
    return by_tone_[tone].total() < 12 ? usual() : by_tone_[tone].quantile(kUsual);
  }
  // Of the frame, of which up to two thirds may be black bars.
  [[nodiscard]] float area_above(float level) const {
    return (all_.total() - all_.up_to(level)) / bounded(all_.total(), (runs_ / 3) + 1, runs_ + 1);
  }

  // From 0 to 1: how sure it is that the camera is not sweeping over the scene. Then the change is
  // even, as noise is, or there are landmarks, with far more relief than change.
  [[nodiscard]] float stillness() const {
    const float is_even = 1 - ramp(unevenness(), 0.02F, 0.06F);
    return bounded(is_even + ramp(landmarks_ / (all_.total() + 1), 0.07F, 0.14F), 0.0F, 1.0F);
  }

  // From 0 to 1: how sure it is that all of the usual change is noise. Then it is even, and many
  // landmarks are nearer to where they have been for a while than to where they were last.
  [[nodiscard]] float certainty() const {
    return ramp(anchors_ / (all_.total() + 1), 0.2F, 0.4F) * (1 - ramp(unevenness(), 0.1F, 0.2F));
  }

  // By how much the stiller parts have all grown lighter.
  [[nodiscard]] float brightening() const {
    const float still = 2 * usual();
    return shifts_.up_to(still) / (all_.up_to(still) + 1);
  }

  // How much of the noise stays in a mean of some pixels: 0.5 for white noise, and 1.5 for clumps.
  [[nodiscard]] float clumping() const {
    const float still = 2 * usual();
    const float ratio = (by_four_.up_to(still) + 0.5F) / (by_pixel_.up_to(still) + 1);
    return bounded(2 * ratio * ratio, 0.3F, 2.0F);
  }

 private:
  static constexpr Index kRunLength = 32;
  static constexpr float kUsual = 0.45F;

  static int size_of(int value) { return value < 0 ? -value : value; }

  [[nodiscard]] float unevenness() const {
    return (all_.total() - all_.up_to(1.6F * usual())) / (all_.total() + 1);
  }

  void add(const std::int16_t* now, const std::int16_t* last, const std::int16_t* trend,
           Index count) {
    int from_trend = 0;
    int shift = 0;
    int by_pixel = 0;
    int by_four = 0;
    int relief = 0;
    int total = 0;
    int level_before = 0;
    for (Index x = 0; x < count; x += 4) {
      int change = 0;
      int level = 0;
      for_each<4>([&](int k) {
        by_pixel += size_of(now[x + k] - last[x + k]);
        from_trend += size_of(now[x + k] - trend[x + k]);
        change += now[x + k] - last[x + k];
        level += now[x + k];
      });
      by_four += size_of(change);
      relief += x == 0 ? 0 : size_of(level - level_before);
      shift += change;
      total += level;
      level_before = level;
    }
    runs_ += 1;
    if (by_pixel == 0) return;

    // Each of the two frames has its noise.
    const float level = 0.707F * static_cast<float>(by_pixel) / static_cast<float>(count);
    all_.add(level);
    by_tone_[tone_of(total / static_cast<int>(count))].add(level);
    by_pixel_.add(level, static_cast<float>(by_pixel));
    by_four_.add(level, static_cast<float>(by_four));
    shifts_.add(level, static_cast<float>(shift) / static_cast<float>(count));
    if (2 * relief <= 5 * by_four) return;
    landmarks_ += 1;
    if (10 * from_trend < 9 * by_pixel) anchors_ += 1;
  }

  Histogram all_;
  Histogram by_tone_[kTones];
  Histogram by_pixel_;
  Histogram by_four_;
  Histogram shifts_;
  float runs_ = 0;
  float landmarks_ = 0;
  float anchors_ = 0;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
