// How much weight the past keeps in each square: a Kalman filter, whose variance grows with
// whatever change the noise does not explain.
//
// With d the frame less the average, and in units of the temporal noise, it tests three means:
//
//   of |d| in 12x12 pixels   for texture that has moved
//   of d in 4x4              for a small or faint object
//   of d in 12x12            for a change of light, and a lag that builds up
//
// variance = the last frame's gain + what their squares exceed; gain = variance / (1 + variance).
// So a still scene is the plain mean of its frames, until that reaches the longest memory.
// The constants were chosen on clips made from the training photos.
#pragma once

#include <cstdint>

#include "kernels/auto/temporal/noise.h"
#include "kernels/auto/temporal/reference.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The means of d and of |d| in a row of squares, with a border of one.
struct Differences {
  float* mean;
  float* size;

  void lay_out(Index columns, Arena& scratch) {
    mean = take<float>(scratch, 1, columns + 2);
    size = take<float>(scratch, 1, columns + 2);
  }

  // `sums` is scratch for two rows.
  ACUTANCE_KERNEL void find(const std::int16_t* const (&frame)[kSquare],
                            const std::int16_t* const (&average)[kSquare], Index width,
                            std::int16_t* const (&sums)[2]) const {
    const I16 most = splat(std::int16_t{8191});
    const I16 least = splat(std::int16_t{-8191});
    for (Index x = 0; x < width; x += kLanes) {
      I16 total = splat(std::int16_t{0});
      I16 sizes = total;
      for_each<kSquare>([&](int y) {
        const I16 d = min(max(load_block(frame[y] + x) - load_block(average[y] + x), least), most);
        total = total + d;
        sizes = sizes + magnitude(d);
      });
      store_block(sums[0] + x, total);
      store_block(sums[1] + x, sizes);
    }
    gather(sums[0], width / kSquare, mean);
    gather(sums[1], width / kSquare, size);
  }

 private:
  static void gather(const std::int16_t* sums, Index columns, float* means) {
    for (Index i = 0; i < columns; ++i) {
      const std::int16_t* four = sums + (kSquare * i);
      means[i + 1] = static_cast<float>(four[0] + four[1] + four[2] + four[3]) / 16;
    }
    means[0] = means[1];
    means[columns + 1] = means[columns];
  }
};

// What the noise does not explain: under the first a square is still, and over the second it has
// plainly changed.
inline constexpr float kStillExcess = 0.5F;
inline constexpr float kPlainExcess = 5;

class KalmanFilter {
 public:
  // `memory` is how many frames the average is worth at most. Where much of the last frame was
  // `restless`, the rest moves too, only too faintly to be found. It would smear, and its noise
  // would stand still.
  KalmanFilter(const TemporalNoise& noise, float restless, float memory)
      : over_clumping_(1 / (noise.clumping * noise.clumping)),
        process_noise_(noise.process_noise + (2 * ramp(restless, 0.2F, 0.42F))),
        most_weight_(1 - (1 / memory)) {}

  // From the weights of the last frame to those of this one. All rows are for the same squares.
  ACUTANCE_KERNEL void weigh(const Differences* const (&rows)[3], const float* noise,
                             const float* most, Index columns, float* weights,
                             float* excesses) const {
    const Real<float> one = splat(1.0F);
    const Real<float> zero = splat(0.0F);
    for (Index i = 0; i < columns; i += kRealLanes<float>) {
      const auto around = [&](float* Differences::* which) {
        Real<float> total = zero;
        for_each<9>([&](int k) { total = total + load(rows[k / 3]->*which + i + (k % 3)); });
        return total * splat(1.0F / 9);
      };
      const Real<float> before = one - load(weights + i);
      const Real<float> unit = one / (load(noise + i) * load(noise + i) * (one + before));
      const Real<float> mean_unit = unit * splat(over_clumping_);
      const auto excess = [&](Real<float> value, Real<float> in, float usual, float gain) {
        return max((value * value * in) - splat(usual), zero) * splat(gain);
      };
      const Real<float> unexplained = excess(around(&Differences::size), unit, 1.75F, 0.7F) +
                                      excess(load(rows[1]->mean + i + 1), mean_unit, 5, 1.5F) +
                                      excess(around(&Differences::mean), mean_unit, 0.17F, 1.25F);
      store(excesses + i, unexplained);
      const Real<float> variance = before + splat(process_noise_) + unexplained;
      // A little of an old picture is worse than none.
      const Real<float> weight = one / (one + variance);
      const Real<float> trimmed = max(min(weight, (weight + weight) - splat(0.4F)), zero);
      store(weights + i, min(trimmed, min(load(most + i), splat(most_weight_))));
    }
  }

 private:
  float over_clumping_;
  float process_noise_;
  float most_weight_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
