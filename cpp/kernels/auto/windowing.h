// Chooses the window for a deep picture. T is the type of the loaded samples.
#pragma once

#include "kernels/auto/noise_patches.h"
#include "kernels/auto/reader.h"
#include "kernels/auto/window.h"

namespace acutance::ACUTANCE_TIER::automatic {

// In the picture's codes.
struct Levels {
  float noise;
  float step;  // the least between two samples
  float dark;
};

template <class T>
Levels levels_of(const Source& luma, const Reader& reader, T to_codes) {
  float variances[kNoisePatches];
  float darkest[kNoisePatches];
  T step = 1;
  for_noise_patches(luma, [&](int patch, int left, int top) {
    T codes[kPatch][kPatch];
    T least = 1e6F;
    for (int y = 0; y < kPatch; ++y) {
      const T* row = reader.load_row<T>(luma.tracks[0], left, top + y, kPatch);
      for (int x = 0; x < kPatch; ++x) {
        codes[y][x] = bounded<T>(row[x] * to_codes, -1e6F, 1e6F);
        least = codes[y][x] < least ? codes[y][x] : least;
        const T rise = codes[y][x] - codes[y][0];
        step = rise > 0 && rise < step ? rise : step;
      }
    }
    variances[patch] = variance_of([&](int x, int y) { return codes[y][x]; });
    darkest[patch] = static_cast<float>(least);
  });
  return {root_of(ranked(variances, kNoisePatches / 3)), static_cast<float>(step),
          ranked(darkest, 1)};
}

// How far all but a thousandth of the picture lies above `dark`, in codes at this gain.
template <class T>
float height_of(const Source& luma, const Reader& reader, T to_codes, float dark, float gain) {
  Histogram heights;
  const int rows = bounded(luma.height, 1, 64);
  for (int i = 0; i < rows; ++i) {
    const auto y = static_cast<int>(share_start(luma.height, (2 * i) + 1, 2 * rows));
    const T* row = reader.load_row<T>(luma.tracks[0], 0, y, luma.width);
    for (int x = 0; x < luma.width; x += 1 + (luma.width / 512)) {
      heights.add(static_cast<float>(((row[x] * to_codes) - dark) * gain));
    }
  }
  return heights.quantile(0.999F);
}

// Returns whether it has changed. In a video it stays for as long as it will do.
template <class T>
bool adjust_window(const Source& luma, const Reader& reader, int peak, bool is_first,
                   Window& window) {
  constexpr float kHeight = 230;
  const auto to_codes = static_cast<T>(255.0 / peak);
  const Levels levels = levels_of(luma, reader, to_codes);
  // Nor may the steps between samples grow past a code or so: they would pass for edges.
  float gain = bounded(1.5F / bounded(levels.noise, levels.step, 2.0F), 1.0F, 65536.0F);
  if (gain > 1) {
    const float height = height_of(luma, reader, to_codes, levels.dark, gain);
    gain = bounded(gain * kHeight / (height + 1), 1.0F, gain);
  }

  const double footroom = (levels.dark - window.level) * window.gain();
  const bool is_level =
      window.extra_gain == 0 || (footroom > -2 * kFootroom && footroom < 3 * kFootroom);
  if (!is_first && is_level && gain > 0.8F * window.gain() && gain < 3 * window.gain())
    return false;
  window = gain < 2 ? Window{} : Window{levels.dark - (kFootroom / gain), gain - 1};
  return true;
}

}  // namespace acutance::ACUTANCE_TIER::automatic
