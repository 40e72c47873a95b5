// What a cell shows of the camera, from the spectra of 16 small patches in it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/model.h"
#include "kernels/auto/common.h"
#include "kernels/auto/reader.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kPatch = 12;  // pixels a side

// The tensors of the analysis model. Each layer's biases follow its weights.
enum AnalysisTensor : std::uint8_t {
  kBasis = 0,
  kPatchLayer = 1,
  kFeatureLayer = 3,
  kPlaceLayer = 5,
  kEmbeddingLayer = 7,
  kFigureLayer = 9
};

// A cell's features are the model's, and then these.
enum Feature : std::uint8_t {
  kFineDetail = 32,  // the amplitudes of detail at its edges
  kMiddlingDetail,
  kEdges,       // the share of its patches that have an edge
  kDrawnEdges,  // and that have a drawn one
  kSteps,       // the mean step between neighbours
  kSlopes       // and how much of that the next step continues
};
inline constexpr int kFeatureRoom = 40;
inline constexpr int kLearnedFeatures = kFineDetail;

struct Features {
  float of[kFeatureRoom];
};

// The patches of two cells.
class Patches {
 public:
  static constexpr int kInCell = 16;
  static constexpr int kCells = kBatch / kInCell;

  // The cell's top left pixel. In a frame smaller than a cell, the patches crowd together.
  ACUTANCE_KERNEL void gather(int cell, const Reader& luma, const Format& format, int left,
                              int top) {
    const int width = bounded(format.width, 0, kCell);
    for (int row = 0; row < 4; ++row) {
      const int first = bounded(top + (kSpacing * row), 0, format.height - kPatch);
      for (int y = 0; y < kPatch; ++y) {
        std::int16_t words[kCell];
        float codes[kCell];
        luma.read(left, first + y, width, words, 0);
        for (int x = 0; x < width; ++x) {
          codes[x] = static_cast<float>(words[x] - kBlackWord) / kWordsToACode;
        }
        for (int column = 0; column < 4; ++column) {
          const float* from = codes + bounded(kSpacing * column, 0, width - kPatch);
          const int lane = (kInCell * cell) + (4 * row) + column;
          for_each<kPatch>([&](int x) { samples_[(kPatch * y) + x][lane] = from[x]; });
        }
      }
    }
  }

  // Of the first `count` cells.
  void find_features(Range range, int count, Features* const* features) {
    measure_steps();
    measure_powers();
    measure_blockiness<1, kPatch>(measured_[kBlockiness]);
    measure_blockiness<kPatch, 1>(measured_[kBlockiness + 1]);
    for (int lane = 0; lane < kBatch; ++lane) {
      const float spread = measured_[kSpread][lane];
      const float is_edge = ramp(spread, 24, 80);
      found_[kFineDetail][lane] = is_edge * root_of(power_in<4>(lane) + power_in<5>(lane));
      found_[kMiddlingDetail][lane] = is_edge * root_of(power_in<3>(lane));
      // A step of one pixel between areas that are exactly flat: no lens and sensor give that.
      const float is_hard = ramp(measured_[kSteepest][lane] / (spread + 1), 0.6F, 0.85F);
      const float is_flat = 1 - ramp(unevenness_[lane], 0.35F, 0.55F);
      found_[kEdges][lane] = is_edge;
      found_[kDrawnEdges][lane] = is_edge * is_hard * is_flat;
      measured_[kSpread][lane] *= spread;
      measured_[kSteepest][lane] *= measured_[kSteepest][lane];
    }
    for (int i = 1; i < kBlockiness; ++i) {
      for (float& each : measured_[i]) each = binary_logarithm(each + 0.001F) / 8;
    }
    for (float& mean : measured_[0]) {
      if (range == Range::limited) mean = (mean - 16) * (255.0F / 219);
      mean = (mean / 128) - 1;
    }
    const Tensor* model = models::analysis.tensors;
    apply_dense(model + kPatchLayer, measured_, across_, network::Activation::relu);
    apply_dense(model + kFeatureLayer, across_, found_, network::Activation::relu);

    for (int cell = 0; cell < count; ++cell) {
      *features[cell] = {};
      for (int i = 0; i <= kSlopes; ++i) features[cell]->of[i] = mean_of(found_[i], cell);
    }
  }

 private:
  // Not a multiple of 8, so that the patches meet a codec's blocks in different ways.
  static constexpr int kSpacing = 17;
  static constexpr int kCodecBlock = 8;

  // What is measured: the mean, the power in each other pair of bands, and then these.
  static constexpr int kBands = 6;
  static constexpr int kSpread = kBands * kBands;
  static constexpr int kSteepest = kSpread + 1;
  static constexpr int kBlockiness = kSteepest + 1;  // across, and down

  static constexpr float kBandSizes[kBands] = {1, 1, 2, 2, 3, 3};

  static float mean_of(const Batch& values, Index cell) {
    float totals[4] = {};
    for_each<kInCell>([&](int patch) { totals[patch % 4] += values[(kInCell * cell) + patch]; });
    return ((totals[0] + totals[2]) + (totals[1] + totals[3])) / kInCell;
  }

  // Of the frequencies that are in this band one way, and no finer the other way.
  template <int kBand>
  [[nodiscard]] float power_in(int lane) const {
    float total = kBandSizes[kBand] * measured_[(kBands * kBand) + kBand][lane];
    for_each<kBand>([&](int other) {
      total += kBandSizes[other] * (measured_[(kBands * kBand) + other][lane] +
                                    measured_[(kBands * other) + kBand][lane]);
    });
    return kBandSizes[kBand] * total;
  }

  ACUTANCE_KERNEL void measure_steps() {
    const Real<float> zero = splat(0.0F);
    for (Index lane = 0; lane < kBatch; lane += kRealLanes<float>) {
      Real<float> low = load(samples_[0] + lane);
      Real<float> high = low;
      for (const Batch& each : samples_) {
        low = min(low, load(each + lane));
        high = max(high, load(each + lane));
      }
      store(measured_[kSpread] + lane, high - low);

      Real<float> steepest = zero;
      Real<float> uneven = zero;
      Real<float> steps = zero;
      Real<float> slopes = zero;
      for (Index line = 0; line < Index{2} * kPatch; ++line) {
        const Index along = line < kPatch ? 1 : kPatch;
        const Batch* from = samples_ + (line < kPatch ? kPatch * line : line - kPatch);
        Real<float> before = zero;
        for (Index i = 1; i < kPatch; ++i, from += along) {
          const Real<float> step = load(from[along] + lane) - load(*from + lane);
          steepest = max(steepest, magnitude(step));
          uneven = uneven + min(magnitude(step), splat(1.0F));
          steps = steps + magnitude(step);
          slopes = slopes + max(step * before, zero);
          before = step;
        }
      }
      const Real<float> share = splat(1.0F / (2 * kPatch * (kPatch - 1)));
      store(measured_[kSteepest] + lane, steepest);
      store(unevenness_ + lane, uneven * share);
      store(found_[kSteps] + lane, steps * share);
      store(found_[kSlopes] + lane, slopes * share / (steepest + splat(0.01F)));
    }
  }

  // Calls keep(frequency, sum) for a line of samples. The basis is even and odd by turns.
  template <class Keep>
  static void transform(const Batch* line, Index spacing, Index lane, Keep keep) {
    constexpr int kHalf = kPatch / 2;
    const float* basis = models::analysis.tensors[kBasis].reals;
    for_each<2>([&](int odd) {
      Real<float> folded[kHalf];
      for_each<kHalf>([&](int i) {
        const Real<float> first = load(line[i * spacing] + lane);
        const Real<float> last = load(line[(kPatch - 1 - i) * spacing] + lane);
        folded[i] = odd == 1 ? first - last : first + last;
      });
      for (Index u = odd; u < kPatch; u += 2) {
        Real<float> sum = folded[0] * splat(basis[kPatch * u]);
        for_each<kHalf - 1>(
            [&](int i) { sum = sum + (folded[i + 1] * splat(basis[(kPatch * u) + i + 1])); });
        keep(u, sum);
      }
    });
  }

  ACUTANCE_KERNEL void measure_powers() {
    static constexpr int kBandOf[kPatch] = {0, 1, 2, 2, 3, 3, 4, 4, 4, 5, 5, 5};
    std::memset(measured_, 0, kSpread * sizeof(Batch));
    for (Index lane = 0; lane < kBatch; lane += kRealLanes<float>) {
      for (Index y = 0; y < kPatch; ++y) {
        transform(samples_ + (kPatch * y), 1, lane,
                  [&](Index u, Real<float> sum) { store(across_[(kPatch * y) + u] + lane, sum); });
      }
      for (Index u = 0; u < kPatch; ++u) {
        transform(across_ + u, kPatch, lane, [&](Index v, Real<float> sum) {
          float* power = measured_[(kBands * kBandOf[v]) + kBandOf[u]] + lane;
          store(power, u + v == 0 ? sum : load(power) + (sum * sum));
        });
      }
    }
    for (int i = 0; i < kSpread; ++i) {
      const float share = 1 / (i == 0 ? kPatch : kBandSizes[i / kBands] * kBandSizes[i % kBands]);
      for (float& each : measured_[i]) each *= share;
    }
  }

  // How far the third differences at one place in eight stand out, in each cell.
  template <Index kAlong, Index kAcross>
  ACUTANCE_KERNEL void measure_blockiness(Batch& blockiness) {
    Batch shares[kCodecBlock];
    for (Index lane = 0; lane < kBatch; lane += kRealLanes<float>) {
      Real<float> total = splat(0.0F);
      for (Index place = 0; place < kCodecBlock; ++place) {
        Real<float> sum = splat(0.0F);
        for (Index line = 0; line < kPatch; ++line) {
          const auto at = [&](Index i) {
            return load(samples_[(kAcross * line) + (kAlong * (place + i))] + lane);
          };
          sum = sum + magnitude((at(3) - at(0)) + (splat(3.0F) * (at(1) - at(2))));
        }
        store(shares[place] + lane, sum);
        total = total + sum;
      }
      const Real<float> scale =
          splat(1.0F / kInCell) / ((total * splat(1.0F / kCodecBlock)) + splat(4.0F));
      for (Batch& each : shares) store(each + lane, load(each + lane) * scale);
    }
    for (Index first = 0; first < kBatch; first += kInCell) {
      float most = 0;
      float total = 0;
      for (int phase = 0; phase < kCodecBlock; ++phase) {
        float share = 0;
        for_each<kInCell>([&](int patch) {
          const int start = kSpacing * (kAlong == 1 ? patch % 4 : patch / 4);
          share += shares[(phase - start) & (kCodecBlock - 1)][first + patch];
        });
        most = share > most ? share : most;
        total += share;
      }
      for (Index i = 0; i < kInCell; ++i) blockiness[first + i] = most - (total / kCodecBlock);
    }
  }

  Batch samples_[kPatch * kPatch];
  Batch across_[kPatch * kPatch];
  Batch measured_[kBlockiness + 2];
  Batch unevenness_;  // the share of neighbours that differ
  Batch found_[kSlopes + 1];
};

}  // namespace acutance::ACUTANCE_TIER::automatic
