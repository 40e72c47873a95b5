// Fits a Fold to a table of words that are not negative.
#pragma once

#include <cstdint>

#include "kernels/planning.h"
#include "simd/fold.h"

namespace acutance::ACUTANCE_TIER::folding {

inline constexpr int kSide = Fold::kSide;

using Words = std::int16_t[kSide][kSide];

// Both fill in a Fold that is there already, since a microcontroller's stack has room for one.
inline void keep_whole(const Words& words, Fold& fold) {
  fold.rows = kSide;
  for (int row = 0; row < kSide; ++row) {
    fold.offset[row] = 0;
    fold.gain[row] = 0x8000;
    for (int i = 0; i < kSide; ++i)
      fold.shape[row][i] = static_cast<std::uint16_t>(2 * words[row][i]);
  }
}

// Sets a row's offset, and the gain that suits it. Returns the spread of the entries' own gains.
inline double fit_gain(Fold& fold, int row, int offset, const std::int16_t* wanted) {
  fold.offset[row] = static_cast<std::uint8_t>(offset);
  double least = 1e9;
  double most = 0;
  for (int i = 0; i < kSide; ++i) {
    const int raised = fold.raised(row, i);
    const double gain = (wanted[i] + 0.5) / (raised > 0 ? raised : 1);
    least = gain < least ? gain : least;
    most = gain > most ? gain : most;
  }
  fold.gain[row] = static_cast<std::uint16_t>(bounded(rounded((least + most) * 0x8000), 0, 0xFFFF));
  return most - least;
}

// The shared shape is the sum of the first two rows that use it, times `scale`. A larger one gives
// finer offsets, but leaves less room for them. The caller judges the result.
inline void fit(const Words& words, int rows, int scale, Fold& fold) {
  keep_whole(words, fold);
  fold.rows = rows;
  std::uint16_t* shape = fold.shape[rows - 1];
  const auto both = [&](int i) { return words[rows - 1][i] + words[rows][i]; };
  int highest = 0;
  for (int i = 0; i < kSide; ++i) {
    shape[i] = static_cast<std::uint16_t>(bounded(scale * (both(i) - both(kSide - 1)), 0, 0xFFFF));
    highest = shape[i] > highest ? shape[i] : highest;
  }
  const int most_offset = (0xFFFF - highest) / 256;

  for (int row = rows - 1; row < kSide; ++row) {
    // The offset gives the row's ends their ratio; the better of its two roundings is kept.
    const std::int16_t* wanted = words[row];
    const int fall = wanted[0] - wanted[kSide - 1];
    const double ideal = fall > 0 ? shape[0] / 256.0 * wanted[kSide - 1] / fall : 255;
    const int below = static_cast<int>(bounded<double>(ideal, 0, most_offset));
    const double spread = fit_gain(fold, row, below, wanted);
    if (below < most_offset && fit_gain(fold, row, below + 1, wanted) > spread) {
      fit_gain(fold, row, below, wanted);
    }
  }
}

}  // namespace acutance::ACUTANCE_TIER::folding
