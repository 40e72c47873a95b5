// What Auto does with each frame of a video between its survey and its tuning: averages it with
// the frames before, and works out how much noise that has taken away.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/plan.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/temporal/average.h"
#include "kernels/auto/temporal/recall.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The frames that an average is worth at most. More would hold noise still for long enough to be
// seen as dirt.
inline constexpr float kLongestMemory = 12;

class Follower {
 public:
  // Usable only if `scratch.fits()` afterwards. `earlier` is laid out.
  Follower(Earlier& earlier, Arena& scratch)
      : earlier_(&earlier), luma_(earlier.luma, scratch), colour_(earlier.colour, scratch) {}

  // It goes by the figures of the frame before. Returns the share of the luma's noise that can be
  // averaged away.
  float follow(const Auto& settings, const Observation& frame, const Step* colour_step, bool is_cut,
               const SteadyFigures& figures) {
    const float memory = 1 + ((kLongestMemory - 1) * static_cast<float>(settings.temporal));
    // A drawn picture has no errors at all.
    if (figures[kErrors] == 0) earlier_->luma.has_frame = false;
    const float averaged = luma_.follow(
        {&frame, frame.step, figures[kNoise], figures[kErrors], is_cut, memory, nullptr});

    if (colour_step == nullptr) {
      earlier_->colour.has_frame = false;
    } else {
      // Its figure is from the calmest patches, and reads low.
      const float noise = 1.5F * figures[kColourNoise];
      colour_.follow({&frame, colour_step, noise, 0, is_cut, memory, &earlier_->luma});
    }
    return averaged * static_cast<float>(recall_strength(settings));
  }

 private:
  Earlier* earlier_;
  Averager luma_;
  Averager colour_;
};

// The share of the noise that the average has taken away, around each corner of the cells.
class Settled {
 public:
  // `cells` has room for a number for each.
  Settled(const Kept& luma, const Format& format, float averaged, float* cells)
      : columns_(cells_along(format.width)),
        rows_(cells_along(format.height)),
        averaged_(averaged),
        cells_(cells) {
    for (Index i = 0; averaged > 0 && i < Index{columns_} * rows_; ++i) {
      cells[i] = variance_left(luma, i % columns_, static_cast<int>(i / columns_));
    }
  }

  // For a batch of corners. Null if none has been taken anywhere.
  const float* from(Index first, Batch& shares) const {
    if (averaged_ == 0) return nullptr;
    for (int lane = 0; lane < kBatch; ++lane) {
      const Index x = (first + lane) % (columns_ + 1);
      const Index y = (first + lane) / (columns_ + 1);
      float total = 0;
      for_each<4>([&](int k) {
        total += cells_[(bounded<Index>(y - (k / 2), 0, rows_ - 1) * columns_) +
                        bounded<Index>(x - (k % 2), 0, columns_ - 1)];
      });
      // It falls faster than the noise rises, since what moves is what would be noisy.
      shares[lane] = 0.75F * averaged_ * (1 - ramp(total / 4, 1 / kLongestMemory, 0.56F));
    }
    return shares;
  }

 private:
  static float variance_left(const Kept& luma, Index column, int row) {
    constexpr int kSquares = kCell / kSquare;
    const auto width = bounded<Index>(luma.extent.columns() - (kSquares * column), 1, kSquares);
    const int height = bounded(luma.extent.rows() - (kSquares * row), 1, kSquares);
    int total = 0;
    for (int y = 0; y < height; ++y) {
      const std::int16_t* weights = luma.weights_row((kSquares * row) + y) + (kSquares * column);
      for (Index x = 0; x < width; ++x) total += weights[x];
    }
    return 1 - (static_cast<float>(total) / static_cast<float>(32768 * width * height));
  }

  int columns_;
  int rows_;
  float averaged_;
  const float* cells_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
