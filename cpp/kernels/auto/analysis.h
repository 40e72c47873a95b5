// The analysis: what the features of the cells say of the camera, at each of their corners.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/model.h"
#include "kernels/auto/cells.h"
#include "kernels/auto/figures.h"
#include "kernels/auto/perceptual.h"
#include "kernels/auto/window.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kPooled = 2 * kLearnedFeatures;
inline constexpr int kEmbedding = 40;

// The logarithms of the mean features near a corner and wide around it, and then two more.
struct Pooled {
  static constexpr int kRichness = kPooled;
  static constexpr int kFilmed = kPooled + 1;  // 1 for a camera's picture, and 0 for a drawn one
  float of[kPooled + 2];
};

struct Analysis {
  Window window;
  Cells cells;
  Pooled* corners;
  SteadyFigures figures;

  void lay_out(const Format& format, Arena& memory) {
    cells.lay_out(format, memory);
    corners = take<Pooled>(memory, cells_along(format.height) + 1, cells_along(format.width) + 1);
  }
};

// At one corner. The model gives its levels as logarithms.
struct Estimate {
  float fitted[kDamage + 1];
  float confidence[kDamage + 1];
  float plainness;
  float richness;
  float doubt;
  float filmed;

  static float value_of(int figure, float fitted) {
    return bounded(figure == kBlur ? fitted : exponential(2 * fitted) - 0.15F, 0.0F, 255.0F);
  }
  [[nodiscard]] Figures figures() const {
    Figures figures{};
    for (int i = kBlur; i <= kDamage; ++i) figures.of[i] = value_of(i, fitted[i]);
    figures.of[kRichness] = richness;
    figures.of[kPlainness] = plainness;
    figures.of[kDoubt] = doubt;
    return figures;
  }
};

inline Features mean_around(const Cells& cells, const Grid& grid, Index corner, int radius) {
  const auto x = static_cast<int>(corner % (grid.columns + 1));
  const auto y = static_cast<int>(corner / (grid.columns + 1));
  const int left = bounded(x - radius, 0, grid.columns);
  const int right = bounded(x + radius, 0, grid.columns);
  const int top = bounded(y - radius, 0, grid.rows);
  const int bottom = bounded(y + radius, 0, grid.rows);
  Features total{};
  for (Index row = top; row < bottom; ++row) {
    for (Index column = left; column < right; ++column) {
      const Features& cell = cells[(row * grid.columns) + column];
      for (int i = 0; i < kFeatureRoom; ++i) total.of[i] += cell.of[i];
    }
  }
  const float share = 1 / static_cast<float>((right - left) * (bottom - top));
  for (float& each : total.of) each *= share;
  return total;
}

inline Pooled pooled_at(const Cells& cells, const Grid& grid, Index corner) {
  const Features near = mean_around(cells, grid, corner, kNear);
  const Features wide = mean_around(cells, grid, corner, kWide);
  Pooled pooled{};
  for (int i = 0; i < kLearnedFeatures; ++i) {
    pooled.of[i] = near.of[i];
    pooled.of[kLearnedFeatures + i] = wide.of[i];
  }
  for (int i = 0; i < kPooled; ++i)
    pooled.of[i] = (binary_logarithm(pooled.of[i] + kLeastFeature) + 2) / 2;
  // With no edge in sight, there is nothing to take for soft.
  constexpr float kPrior = 0.02F;
  pooled.of[Pooled::kRichness] =
      (wide.of[kFineDetail] + (0.8F * kPrior)) / (wide.of[kMiddlingDetail] + kPrior);
  pooled.of[Pooled::kFilmed] =
      1 - ramp(wide.of[kDrawnEdges] / (wide.of[kEdges] + kPrior), 0.3F, 0.7F);
  return pooled;
}

// With a dead band, so that the gains stand quite still where the scene does.
inline void follow(const Pooled& found, Pooled& held) {
  constexpr float kDeadBand = 0.06F;
  float squares[8] = {};
  for (int i = 0; i < kPooled; i += 8) {
    for (int k = 0; k < 8; ++k)
      squares[k] += (found.of[i + k] - held.of[i + k]) * (found.of[i + k] - held.of[i + k]);
  }
  float total = 0;
  for (const float each : squares) total += each;
  if (total <= kPooled * kDeadBand * kDeadBand) return;
  const float share = 1 - (kDeadBand / root_of(total / kPooled));
  for (int i = 0; i <= Pooled::kFilmed; ++i) held.of[i] += share * (found.of[i] - held.of[i]);
}

enum class Update : std::uint8_t { keep, follow, replace };

// Works on a batch of corners.
class Corners {
 public:
  // What a model's gains are made from: the pooled features, their embedding, and one of its own.
  Batch context[kPooled + kEmbedding + 1];

  ACUTANCE_KERNEL void analyse(Analysis& analysis, const Grid& grid, Update update, Index first,
                               int count, Estimate* estimates) {
    for (int lane = 0; lane < count; ++lane) {
      Pooled& held = analysis.corners[first + lane];
      if (update == Update::replace) held = pooled_at(analysis.cells, grid, first + lane);
      if (update == Update::follow) follow(pooled_at(analysis.cells, grid, first + lane), held);
      for (int i = 0; i < kPooled; ++i) context[i][lane] = held.of[i];
      estimates[lane].richness = held.of[Pooled::kRichness];
      estimates[lane].filmed = held.of[Pooled::kFilmed];
    }
    for (int i = 0; i <= kPooled + kEmbedding; ++i) {
      for (int lane = count; lane < kBatch; ++lane) context[i][lane] = 0;
    }
    const Tensor* model = models::analysis.tensors;
    apply_dense(model + kPlaceLayer, context, hidden_, network::Activation::relu);
    apply_dense(model + kEmbeddingLayer, hidden_, context + kPooled, network::Activation::relu);
    // The figures, the logarithm of each one's uncertainty, and the log odds of plainness.
    apply_dense(model + kFigureLayer, context + kPooled, hidden_, network::Activation::none);
    constexpr int kFigures = kDamage + 1;
    for (int lane = 0; lane < count; ++lane) {
      estimates[lane].doubt = doubt_for(hidden_[kFigures + kNoise][lane], hidden_[kBlur][lane],
                                        estimates[lane].richness);
    }
    for (int i = kFigures; i < 2 * kFigures; ++i) {
      for (float& each : hidden_[i]) each = exponential(-2 * bounded(each, -4.0F, 2.0F));
    }
    for (float& each : hidden_[Index{2} * kFigures])
      each = 1 / (1 + exponential(each / static_cast<float>(-kLn2)));
    for (int lane = 0; lane < count; ++lane) {
      for (int i = 0; i < kFigures; ++i) {
        estimates[lane].fitted[i] = hidden_[i][lane];
        estimates[lane].confidence[i] = hidden_[kFigures + i][lane];
      }
      estimates[lane].plainness = hidden_[Index{2} * kFigures][lane];
    }
  }

 private:
  Batch hidden_[80];
};

// Of a whole frame. A corner counts by how sure it is of each.
inline Figures figures_of(const Estimate* estimates, Index count) {
  double totals[kDoubt + 1] = {};
  double weights[kDamage + 1] = {};
  double filmed = 0;
  for (const Estimate* each = estimates; each != estimates + count; ++each) {
    for (int i = kBlur; i <= kDamage; ++i) {
      totals[i] += each->confidence[i] * each->fitted[i];
      weights[i] += each->confidence[i];
    }
    totals[kRichness] += each->richness;
    totals[kPlainness] += each->plainness;
    totals[kDoubt] += each->doubt;
    filmed += each->filmed;
  }
  Figures figures{};
  const float is_filmed = ramp(static_cast<float>(filmed / static_cast<double>(count)), 0.1F, 0.5F);
  for (int i = kBlur; i <= kDamage; ++i) {
    figures.of[i] = is_filmed * Estimate::value_of(i, static_cast<float>(totals[i] / weights[i]));
  }
  for (int i = kRichness; i <= kDoubt; ++i)
    figures.of[i] = static_cast<float>(totals[i] / static_cast<double>(count));
  return figures;
}

}  // namespace acutance::ACUTANCE_TIER::automatic
