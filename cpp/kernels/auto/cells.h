// Keeps the features of a frame's cells up to date, and finds the cuts between scenes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/auto/common.h"
#include "kernels/auto/patches.h"
#include "kernels/auto/reader.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Cells to each side of a corner, in the two areas that it is judged by.
inline constexpr int kNear = 1;
inline constexpr int kWide = 3;
inline constexpr float kLeastFeature = 0.01F;

// Which cells are measured: all of them, or a few from all over the frame.
enum class Coverage : std::uint8_t { none, sparse, whole };

struct Grid {
  Coverage coverage;
  int columns;
  int rows;

  Grid(const Format& format, Coverage wanted) : coverage(wanted) {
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

// In doublings, on average.
ACUTANCE_KERNEL inline float change_between(const Features& before, const Features& after) {
  float changes[kLearnedFeatures];
  for (int i = 0; i < kLearnedFeatures; ++i) {
    const float ratio = (after.of[i] + kLeastFeature) / (before.of[i] + kLeastFeature);
    const float change = binary_logarithm(ratio);
    changes[i] = change < 0 ? -change : change;
  }
  float total = 0;
  for (const float each : changes) total += each;
  return total / kLearnedFeatures;
}

// A thread's scratch.
struct CellScratch {
  Patches* patches;
  Reader reader;

  CellScratch(const Source& luma, Arena& scratch)
      : patches(take<Patches>(scratch, 0, 0)), reader(luma, scratch) {}
};

class Cells {
 public:
  void lay_out(const Format& format, Arena& memory) {
    features_ = take<Features>(memory, cells_along(format.height), cells_along(format.width));
  }

  [[nodiscard]] bool covers(const Grid& grid) const { return coverage_ == grid.coverage; }
  [[nodiscard]] bool is_empty() const { return coverage_ == Coverage::none; }
  [[nodiscard]] const Features& operator[](Index cell) const { return features_[cell]; }
  void forget() { coverage_ = Coverage::none; }

  // Returns whether the frame starts a new scene. `found` is scratch for each cell.
  //
  // A camera hardly changes from one frame to the next. So within a scene the cells take turns,
  // one of each 2x2 at a time.
  bool update(const Observation& frame, const Source& luma, const Scaling& scaling,
              const Grid& grid, Features* found) {
    const bool takes_turns = grid.columns > 2 * kWide && grid.rows > 2 * kWide;
    turn_ = (turn_ + 1) % 4;
    const auto has_turn = [&](Index cell) {
      return !takes_turns || (2 * (cell / grid.columns % 2)) + (cell % grid.columns % 2) == turn_;
    };
    const auto measure = [&](bool in_turn) {
      on_each_thread(frame, [&](int thread, Arena& scratch) {
        CellScratch own(luma, scratch);
        own.reader.open(frame, scaling);
        Features* waiting[Patches::kCells];
        int count = 0;
        const Format& format = frame.geometry->format;
        const Index end = share_start(grid.cells(), thread + 1, frame.threads);
        for (Index cell = share_start(grid.cells(), thread, frame.threads); cell < end; ++cell) {
          if (has_turn(cell) == in_turn) {
            own.patches->gather(count, own.reader, format,
                                Grid::start_of(cell % grid.columns, grid.columns, format.width),
                                Grid::start_of(cell / grid.columns, grid.rows, format.height));
            waiting[count++] = found + cell;
          }
          if (count == Patches::kCells || (count > 0 && cell + 1 == end)) {
            own.patches->find_features(format.range, count, waiting);
            count = 0;
          }
        }
      });
    };
    measure(true);

    const bool is_cut = covers(grid) ? blend(grid, has_turn, found) : is_empty();
    if (is_cut || !covers(grid)) {
      if (takes_turns) measure(false);
      for (Index i = 0; i < grid.cells(); ++i) features_[i] = found[i];
    }
    coverage_ = grid.coverage;
    return is_cut;
  }

  // Whether the frame is a mask or pixel art: its steps all stand alone, with no slope anywhere.
  [[nodiscard]] bool is_mask(const Grid& grid) const {
    double steps = 0;
    double slopes = 0;
    for (Index i = 0; i < grid.cells(); ++i) {
      steps += features_[i].of[kSteps];
      slopes += features_[i].of[kSlopes];
    }
    return slopes <= 0.02 * steps;
  }

 private:
  // Changes that noise alone makes, and that only another scene, or motion, does.
  static constexpr float kByNoise = 0.3F;
  static constexpr float kByScene = 0.6F;

  // Where only the noise has changed, the features move slowly. Returns whether it finds a cut.
  template <class HasTurn>
  bool blend(const Grid& grid, HasTurn has_turn, const Features* found) {
    constexpr float kLeastWeight = 0.25F;
    float total = 0;
    float count = 0;
    Features sums[2] = {};
    for (Index i = 0; i < grid.cells(); ++i) {
      if (!has_turn(i)) continue;
      const float change = change_between(features_[i], found[i]);
      const float weight = bounded(ramp(change, kByNoise, kByScene), kLeastWeight, 1.0F);
      total += change;
      count += 1;
      for (int k = 0; k < kFeatureRoom; ++k) {
        sums[0].of[k] += features_[i].of[k];
        sums[1].of[k] += found[i].of[k];
        features_[i].of[k] += weight * (found[i].of[k] - features_[i].of[k]);
      }
    }
    // Motion changes each cell as much as a cut does. But it does so on every frame, and leaves
    // the whole frame's features much as they were.
    constexpr float kUnusual = 1.6F;
    const float change = total / count;
    const bool is_unusual = change > kByScene && change > kUnusual * usual_change_;
    usual_change_ += 0.3F * (change - usual_change_);
    return is_unusual || change_between(sums[0], sums[1]) > kByScene;
  }

  Features* features_;
  Coverage coverage_;
  float usual_change_;  // from one frame to the next
  int turn_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
