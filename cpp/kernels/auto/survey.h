// Surveys a frame: the evidence of its cells, and from that the camera's traits at their corners.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/auto_weights.h"
#include "core/plan.h"
#include "kernels/auto/batch.h"
#include "kernels/auto/figures.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/patches.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Cells to each side of a corner, in the two areas that it is judged by.
inline constexpr int kNear = 1;
inline constexpr int kWide = 3;
inline constexpr float kLeastEvidence = 0.01F;

// The cells that are surveyed.
struct Grid {
  int columns;
  int rows;

  Grid(const Format& format, Coverage coverage) {
    const int most = coverage == Coverage::sparse ? 2 * kWide : kMaxSide;
    columns = bounded(cells_along(format.width), 1, most);
    rows = bounded(cells_along(format.height), 1, most);
  }

  [[nodiscard]] Index cells() const { return Index{columns} * rows; }
  [[nodiscard]] Index corners() const { return Index{columns + 1} * (rows + 1); }

  // Where one of `count` cells starts. The last is moved back, to lie within the frame.
  static int start_of(Index index, int count, int pixels) {
    const std::int64_t cell =
        ((2 * index) + 1) * std::int64_t{cells_along(pixels)} / (2 * std::int64_t{count});
    return bounded(static_cast<int>(cell) * kCell, 0, pixels > kCell ? pixels - kCell : 0);
  }
};

// Of the cells that wanted(cell) chooses.
template <class Wanted>
void find_evidence(const Observation& frame, const Grid& grid, Wanted wanted, Patches& patches,
                   Evidence* evidence) {
  const Format& format = frame.geometry->format;
  const Reader luma(frame, *frame.step, frame.step->tracks[0]);
  Evidence* waiting[Patches::kCells];
  int count = 0;
  for (Index cell = 0; cell < grid.cells(); ++cell) {
    if (wanted(cell)) {
      patches.gather(count, luma, format,
                     Grid::start_of(cell % grid.columns, grid.columns, format.width),
                     Grid::start_of(cell / grid.columns, grid.rows, format.height));
      waiting[count++] = evidence + cell;
    }
    if (count == Patches::kCells || (count > 0 && cell + 1 == grid.cells())) {
      patches.weigh(format.range, count, waiting);
      count = 0;
    }
  }
}

// In doublings, on average.
inline float change_between(const Evidence& before, const Evidence& after) {
  float total = 0;
  for (int i = 0; i < weights::kEvidence; ++i) {
    const float ratio = (after.of[i] + kLeastEvidence) / (before.of[i] + kLeastEvidence);
    total += logarithm(ratio > 1 ? ratio : 1 / ratio);
  }
  return total / weights::kEvidence;
}

// Changes that noise alone makes, and that only another scene, or motion, does.
inline constexpr float kByNoise = 0.3F;
inline constexpr float kByScene = 0.6F;

// Where only the noise has changed, the evidence moves slowly, so the gains do not flicker.
inline void blend(const Evidence& found, Evidence& kept) {
  constexpr float kLeastWeight = 0.25F;
  const float weight =
      bounded(ramp(change_between(kept, found), kByNoise, kByScene), kLeastWeight, 1.0F);
  for (int k = 0; k < kFindings; ++k) kept.of[k] += weight * (found.of[k] - kept.of[k]);
}

// Brings the kept evidence up to date, and returns whether the frame starts a new scene.
//
// A camera's traits hardly change from one frame to the next. So within a scene the cells take
// turns, one of each 2x2 at a time.
inline bool survey(const Observation& frame, Coverage coverage, Learnt& learnt, Patches& patches,
                   Evidence* found, Evidence* kept) {
  const Grid grid(frame.geometry->format, coverage);
  const bool takes_turns = grid.columns > 2 * kWide && grid.rows > 2 * kWide;
  learnt.turn = (learnt.turn + 1) % 4;
  const auto has_turn = [&](Index cell) {
    return !takes_turns ||
           (2 * (cell / grid.columns % 2)) + (cell % grid.columns % 2) == learnt.turn;
  };
  find_evidence(frame, grid, has_turn, patches, found);

  bool is_cut = learnt.coverage == Coverage::none;
  if (learnt.coverage == coverage) {
    float total = 0;
    float count = 0;
    Evidence sums[2] = {};
    for (Index i = 0; i < grid.cells(); ++i) {
      if (!has_turn(i)) continue;
      total += change_between(kept[i], found[i]);
      count += 1;
      for (int k = 0; k < weights::kEvidence; ++k) {
        sums[0].of[k] += kept[i].of[k];
        sums[1].of[k] += found[i].of[k];
      }
    }
    // Motion changes each cell as much as a cut does. But it does so on every frame, and leaves
    // the frame's whole evidence much as it was.
    constexpr float kUnusual = 1.6F;
    const float change = total / count;
    is_cut = (change > kByScene && change > kUnusual * learnt.usual_change) ||
             change_between(sums[0], sums[1]) > kByScene;
    learnt.usual_change += 0.3F * (change - learnt.usual_change);
  }

  if (is_cut || learnt.coverage != coverage) {
    find_evidence(frame, grid, [&](Index cell) { return !has_turn(cell); }, patches, found);
    for (Index i = 0; i < grid.cells(); ++i) kept[i] = found[i];
  } else {
    for (Index i = 0; i < grid.cells(); ++i) {
      if (has_turn(i)) blend(found[i], kept[i]);
    }
  }
  learnt.coverage = coverage;
  return is_cut;
}

// What the evidence says of a batch of corners.
class Places {
 public:
  Batch traits[weights::kTraits];
  Batch richness;  // fine detail over middling, at the edges around: 0.8 or more if they are crisp
  Batch filmed;    // 1 for what a camera took, and 0 for what was drawn, as on a screen
  Batch steepening[4];  // as fitted: see weights::Survey

  void judge(const Evidence* evidence, const Grid& grid, Index first) {
    for (int lane = 0; lane < kBatch; ++lane) {
      const auto corner = bounded<Index>(first + lane, 0, grid.corners() - 1);
      const Evidence near = mean_around(evidence, grid, corner, kNear);
      const Evidence wide = mean_around(evidence, grid, corner, kWide);
      for (int i = 0; i < weights::kEvidence; ++i) {
        pooled_[i][lane] = near.of[i];
        pooled_[weights::kEvidence + i][lane] = wide.of[i];
      }
      // With no edge in sight, there is nothing to take for soft.
      constexpr float kDoubt = 0.02F;
      richness[lane] =
          (wide.of[kFineDetail] + (0.8F * kDoubt)) / (wide.of[kMiddlingDetail] + kDoubt);
      filmed[lane] = 1 - ramp(wide.of[kDrawnEdges] / (wide.of[kEdges] + kDoubt), 0.3F, 0.7F);
    }
    for (Batch& batch : pooled_) {
      for (float& each : batch) each = (logarithm(each + kLeastEvidence) + 2) / 2;
    }
    apply(weights::kSurvey.place, pooled_, hidden_, Activation::rectified);
    apply(weights::kSurvey.traits, hidden_, traits, Activation::rectified);
    apply(weights::kSurvey.figures, traits, fitted_, Activation::none);
    apply(weights::kSurvey.steepening, traits, steepening, Activation::none);
  }

  // For the first three figures. Levels are fitted as logarithms.
  [[nodiscard]] float fitted(int figure, int lane) const { return fitted_[figure][lane]; }
  [[nodiscard]] float trust(int figure, int lane) const {
    return exponential(-2 * bounded(fitted_[kErrors + 1 + figure][lane], -4.0F, 2.0F));
  }
  // The chance that it is an instrument's: with no curve, no clumps of noise and no compression.
  [[nodiscard]] float plainness(int lane) const {
    constexpr int kPlainness = 2 * (kErrors + 1);  // after the figures and their doubts
    return 1 / (1 + exponential(-1.44F * fitted_[kPlainness][lane]));
  }
  static float value_of(int figure, float fitted) {
    return bounded(figure == kBlur ? fitted : exponential(2 * fitted) - 0.3F, 0.0F, 255.0F);
  }
  [[nodiscard]] float value(Figure figure, int lane) const {
    return value_of(figure, fitted(figure, lane));
  }

 private:
  static Evidence mean_around(const Evidence* evidence, const Grid& grid, Index corner,
                              int radius) {
    const auto x = static_cast<int>(corner % (grid.columns + 1));
    const auto y = static_cast<int>(corner / (grid.columns + 1));
    const int left = bounded(x - radius, 0, grid.columns);
    const int right = bounded(x + radius, 0, grid.columns);
    const int top = bounded(y - radius, 0, grid.rows);
    const int bottom = bounded(y + radius, 0, grid.rows);
    Evidence total{};
    for (Index row = top; row < bottom; ++row) {
      for (Index column = left; column < right; ++column) {
        const Evidence& cell = evidence[(row * grid.columns) + column];
        for (int i = 0; i < kFindings; ++i) total.of[i] += cell.of[i];
      }
    }
    for (float& each : total.of) each /= static_cast<float>((right - left) * (bottom - top));
    return total;
  }

  Batch pooled_[2 * weights::kEvidence];
  Batch hidden_[weights::kPlaceUnits];
  Batch fitted_[8];
};

// The figures of a whole frame. A corner counts by how sure it is of each.
class Tally {
 public:
  void add(const Places& places, int count) {
    for (int lane = 0; lane < count; ++lane) {
      totals_[kRichness] += places.richness[lane];
      trusts_[kRichness] += 1;
      filmed_ += places.filmed[lane];
      for (int i = kBlur; i <= kErrors; ++i) {
        totals_[i] += places.trust(i, lane) * places.fitted(i, lane);
        trusts_[i] += places.trust(i, lane);
      }
    }
  }

  [[nodiscard]] Figures figures() const {
    Figures figures{};
    const float is_filmed = ramp(static_cast<float>(filmed_ / trusts_[kRichness]), 0.1F, 0.5F);
    for (int i = kBlur; i <= kErrors; ++i) {
      figures.of[i] = is_filmed * Places::value_of(i, static_cast<float>(totals_[i] / trusts_[i]));
    }
    figures.of[kRichness] = static_cast<float>(totals_[kRichness] / trusts_[kRichness]);
    return figures;
  }

 private:
  double totals_[kRichness + 1] = {};
  double trusts_[kRichness + 1] = {};
  double filmed_ = 0;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
