// What a cell shows of the camera, from the spectra of 16 small patches in it.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/auto_weights.h"
#include "core/plan.h"
#include "kernels/auto/batch.h"
#include "kernels/auto/learnt.h"

namespace acutance::ACUTANCE_TIER::automatic {

using weights::kPatch;

// Reads a few of a track's samples, from anywhere in the frame, as 8-bit code values.
class Reader {
 public:
  static constexpr int kMostSamples = kCell;

  Reader(const Observation& frame, const Step& step, const Track& track)
      : plane_(frame.planes[track.plane]),
        track_(&track),
        arithmetic_(step.arithmetic),
        pixel_bytes_(frame.geometry->planes[track.plane].row_bytes / (track.count / track.step)),
        to_codes_(255.0F / static_cast<float>(frame.geometry->peak)) {}

  // `count` pixels, each of the track's step of samples.
  void read(int x, int y, int count, float* codes) const {
    const auto total = static_cast<std::size_t>(count * track_->step);
    alignas(double) std::byte loaded[kMostSamples * sizeof(double)];
    track_->load(plane_.row(y) + (x * pixel_bytes_), loaded, total, {});
    if (arithmetic_ == Arithmetic::fixed) {
      for (std::size_t i = 0; i < total; ++i) codes[i] = samples<std::uint8_t>(loaded)[i];
    } else if (arithmetic_ == Arithmetic::f32) {
      scale(samples<float>(loaded), total, codes);
    } else {
      scale(samples<double>(loaded), total, codes);
    }
  }

 private:
  // The bounds also make a number of NaN.
  template <class T>
  void scale(const T* from, std::size_t count, float* codes) const {
    for (std::size_t i = 0; i < count; ++i) {
      codes[i] = static_cast<float>(bounded<T>(from[i] * to_codes_, -256, 384));
    }
  }

  SourcePlane plane_;
  const Track* track_;
  Arithmetic arithmetic_;
  std::size_t pixel_bytes_;
  float to_codes_;
};

// The patches of two cells.
class Patches {
 public:
  static constexpr int kInCell = 16;
  static constexpr int kCells = kBatch / kInCell;

  // The cell's top left pixel. In a frame smaller than a cell, the patches crowd together.
  void gather(int cell, const Reader& luma, const Format& format, int left, int top) {
    // Not at multiples of 8, so that they meet a codec's blocks in different ways.
    constexpr int kSpacing = 17;
    const int width = bounded(format.width, 0, kCell);
    for (int row = 0; row < 4; ++row) {
      const int first = bounded(top + (kSpacing * row), 0, format.height - kPatch);
      for (int y = 0; y < kPatch; ++y) {
        float codes[kCell];
        luma.read(left, first + y, width, codes);
        for (int column = 0; column < 4; ++column) {
          const float* from = codes + bounded(kSpacing * column, 0, width - kPatch);
          const int lane = (kInCell * cell) + (4 * row) + column;
          for_each<kPatch>([&](int x) { samples_[(kPatch * y) + x][lane] = from[x]; });
        }
      }
    }
  }

  // Of the first `count` cells.
  void weigh(Range range, int count, Evidence* const* evidence) {
    find_steps();
    find_powers();
    for (int lane = 0; lane < kBatch; ++lane) {
      const float spread = features_[kSpread][lane];
      const float is_edge = ramp(spread, 24, 80);
      found_[kFineDetail][lane] = is_edge * root_of(power_in(4, lane) + power_in(5, lane));
      found_[kMiddlingDetail][lane] = is_edge * root_of(power_in(3, lane));
      // A step of one pixel between areas that are exactly flat: no lens and sensor give that.
      const float is_hard = ramp(features_[kSteepest][lane] / (spread + 1), 0.6F, 0.85F);
      const float is_flat = 1 - ramp(unevenness_[lane], 0.35F, 0.55F);
      found_[kEdges][lane] = is_edge;
      found_[kDrawnEdges][lane] = is_edge * is_hard * is_flat;
      features_[kSpread][lane] *= spread;
      features_[kSteepest][lane] *= features_[kSteepest][lane];
    }
    for (int i = 1; i < weights::kFeatures; ++i) {
      for (float& each : features_[i]) each = logarithm(each + 0.01F) / 8;
    }
    for (float& mean : features_[0]) {
      if (range == Range::limited) mean = (mean - 16) * (255.0F / 219);
      mean = (mean / 128) - 1;
    }
    apply(weights::kSurvey.patch, features_, across_, Activation::rectified);
    apply(weights::kSurvey.evidence, across_, found_, Activation::rectified);

    for (int cell = 0; cell < count; ++cell) {
      for (int i = 0; i < kFindings; ++i) {
        float total = 0;
        for (int patch = 0; patch < kInCell; ++patch) total += found_[i][(kInCell * cell) + patch];
        evidence[cell]->of[i] = total / kInCell;
      }
    }
  }

 private:
  // The features: the mean, the power in each other pair of groups of waves, and these two.
  static constexpr int kGroups = 6;
  static constexpr int kSpread = kGroups * kGroups;
  static constexpr int kSteepest = kSpread + 1;

  static constexpr float kGroupSizes[kGroups] = {1, 1, 2, 2, 3, 3};

  // Of the waves that are in this group one way, and no finer the other way.
  [[nodiscard]] float power_in(int group, int lane) const {
    float total = kGroupSizes[group] * features_[(kGroups * group) + group][lane];
    for (int other = 0; other < group; ++other) {
      total += kGroupSizes[other] * (features_[(kGroups * group) + other][lane] +
                                     features_[(kGroups * other) + group][lane]);
    }
    return kGroupSizes[group] * total;
  }

  ACUTANCE_KERNEL void find_steps() {
    for (Index lane = 0; lane < kBatch; lane += kRealLanes<float>) {
      Real<float> low = load(samples_[0] + lane);
      Real<float> high = low;
      Real<float> rise = splat(0.0F);
      Real<float> uneven = rise;
      for (int y = 0; y < kPatch; ++y) {
        for (int x = 0; x < kPatch; ++x) {
          const int i = (kPatch * y) + x;
          const Real<float> here = load(samples_[i] + lane);
          const Real<float> across = here - load(samples_[x > 0 ? i - 1 : i] + lane);
          const Real<float> down = here - load(samples_[y > 0 ? i - kPatch : i] + lane);
          low = min(low, here);
          high = max(high, here);
          const Real<float> steps[] = {across, down};
          for (const Real<float>& step : steps) {
            const Real<float> height = max(step, splat(0.0F) - step);
            rise = max(rise, height);
            uneven = uneven + min(height, splat(1.0F));
          }
        }
      }
      store(features_[kSpread] + lane, high - low);
      store(features_[kSteepest] + lane, rise);
      store(unevenness_ + lane, uneven * splat(1.0F / (2 * kPatch * (kPatch - 1))));
    }
  }

  ACUTANCE_KERNEL void find_powers() {
    static constexpr int kGroupOf[kPatch] = {0, 1, 2, 2, 3, 3, 4, 4, 4, 5, 5, 5};
    const float* waves = weights::kSurvey.waves;
    for (Index y = 0; y < kPatch; ++y) {
      multiply<kPatch, kPatch>(waves, samples_ + (kPatch * y), 1,
                               [&](Index u, Index lane, Real<float> sum) {
                                 store(across_[(kPatch * y) + u] + lane, sum);
                               });
    }
    std::memset(features_, 0, kSpread * sizeof(Batch));
    for (Index u = 0; u < kPatch; ++u) {
      multiply<kPatch, kPatch>(
          waves, across_ + u, kPatch, [&](Index v, Index lane, Real<float> sum) {
            float* power = features_[(kGroups * kGroupOf[v]) + kGroupOf[u]] + lane;
            store(power, u + v == 0 ? sum : load(power) + (sum * sum));
          });
    }
    for (int i = 0; i < kSpread; ++i) {
      const float count = i == 0 ? kPatch : kGroupSizes[i / kGroups] * kGroupSizes[i % kGroups];
      for (float& each : features_[i]) each /= count;
    }
  }

  Batch samples_[kPatch * kPatch];
  Batch across_[kPatch * kPatch];
  Batch features_[weights::kFeatures];
  Batch unevenness_;  // the share of neighbours that differ
  Batch found_[kFindings];
};

}  // namespace acutance::ACUTANCE_TIER::automatic
