// A plain estimate of noise, from the flatter of some patches from all over the frame.
#pragma once

#include <cstdint>

#include "kernels/auto/common.h"
#include "kernels/auto/patches.h"
#include "kernels/auto/reader.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kPatchesEachWay = 9;
inline constexpr int kNoisePatches = kPatchesEachWay * kPatchesEachWay;

// Calls visit(patch, x, y) for each.
template <class Visit>
void for_noise_patches(const Source& source, Visit visit) {
  const auto place = [](int index, int pixels) {
    return static_cast<int>(std::int64_t{pixels - kPatch} * ((2 * index) + 1) / kPatchesEachWay /
                            2);
  };
  for (int i = 0; i < kNoisePatches; ++i) {
    visit(i, place(i % kPatchesEachWay, source.width), place(i / kPatchesEachWay, source.height));
  }
}

// About a sloping plane, of the patch whose samples at(x, y) gives.
template <class At>
float variance_of(At at) {
  constexpr float kMiddle = (kPatch - 1) / 2.0F;
  constexpr float kMoment = kPatch * kPatch * ((kPatch * kPatch) - 1) / 12.0F;
  float totals[kPatch] = {};
  float squares[kPatch] = {};
  float moments[kPatch] = {};
  for (int y = 0; y < kPatch; ++y) {
    for (int x = 0; x < kPatch; ++x) {
      const auto value = static_cast<float>(at(x, y) - at(0, 0));
      totals[x] += value;
      squares[x] += value * value;
      moments[x] += value * (static_cast<float>(y) - kMiddle);
    }
  }
  float total = 0;
  float square = 0;
  float across = 0;
  float down = 0;
  for (int x = 0; x < kPatch; ++x) {
    total += totals[x];
    square += squares[x];
    across += totals[x] * (static_cast<float>(x) - kMiddle);
    down += moments[x];
  }
  const float plane =
      (total * total / (kPatch * kPatch)) + (((across * across) + (down * down)) / kMoment);
  return bounded(square - plane, 0.0F, 1e30F) / ((kPatch * kPatch) - 3);
}

// The value that so many others are below. It reorders them.
inline float ranked(float (&values)[kNoisePatches], int rank) {
  for (int i = 1; i < kNoisePatches; ++i) {
    const float value = values[i];
    int at = i;
    for (; at > 0 && values[at - 1] > value; --at) values[at] = values[at - 1];
    values[at] = value;
  }
  return values[rank];
}

// In codes.
inline float colour_noise(const Source& source, const Reader& reader) {
  if (source.width < kPatch || source.height < kPatch) return 0;
  float variances[kNoisePatches];
  for_noise_patches(source, [&](int patch, int left, int top) {
    std::int16_t rows[kPatch][2][kSlack];
    for (int y = 0; y < kPatch; ++y) reader.read(left, top + y, kPatch, rows[y][0], kSlack);
    variances[patch] = (variance_of([&](int x, int y) { return rows[y][0][x]; }) +
                        variance_of([&](int x, int y) { return rows[y][1][x]; })) /
                       2;
  });
  return root_of(ranked(variances, kNoisePatches / 3)) / kColourWordsToACode;
}

}  // namespace acutance::ACUTANCE_TIER::automatic
