// See planes::Colours.
#pragma once

#include <cstddef>

#include "kernels/light/conversions.h"
#include "kernels/samples.h"
#include "planes/kernels.h"
#include "planes/pixelwise.h"

namespace acutance::ACUTANCE_TIER::colours {

template <class S>
ACUTANCE_KERNEL void luma(const Conversion& levels, const std::byte* pixels, std::byte* luma,
                          std::size_t count) {
  using T = light::LightOf<S>;
  const S* __restrict from = samples<S>(pixels);
  T* __restrict to = samples<T>(luma);
  const auto black = static_cast<T>(4 * levels.black);
  const auto scale = static_cast<T>(0.25 / (levels.white - levels.black));
  for (std::size_t i = 0; i < count; ++i) {
    const S* pixel = from + (3 * i);
    to[i] = (static_cast<T>((pixel[0] + pixel[2]) + (2 * pixel[1])) - black) * scale;
  }
}

// Each channel becomes `gain * channel + rest`.
template <class S, bool kIsScaled>
void relight_run(const Conversion& levels, const planes::Relighting& change, S* pixels,
                 std::size_t start, std::size_t size) {
  using T = light::LightOf<S>;
  const T* before = samples<T>(change.before) + start;
  const T* after = samples<T>(change.after) + start;
  const auto black = static_cast<T>(levels.black);
  const auto span = static_cast<T>(levels.white - levels.black);
  const auto darkest = static_cast<T>(change.darkest);
  const T fixed_gain = change.colour == planes::Colour::kept ? 1 : 0;
  const auto level_of = [&](T luma) { return pixelwise::higher<T>(luma, 0) + darkest; };

  T gains[3 * kRun];
  T rests[3 * kRun];
  for (std::size_t i = 0; i < size; ++i) {
    const T gain = kIsScaled ? level_of(after[i]) / level_of(before[i]) : fixed_gain;
    const T rest = ((after[i] - (gain * before[i])) * span) + (black - (gain * black));
    for (std::size_t c = 0; c < 3; ++c) {
      if constexpr (kIsScaled) gains[(3 * i) + c] = gain;
      rests[(3 * i) + c] = rest;
    }
  }
  S* channels = pixels + (3 * start);
  const int largest = levels.largest;
  for (std::size_t k = 0; k < 3 * size; ++k) {
    channels[k] =
        to_sample<S>((channels[k] * (kIsScaled ? gains[k] : fixed_gain)) + rests[k], largest);
  }
}

template <class S>
ACUTANCE_KERNEL void relight(const Conversion& levels, const planes::Relighting& change,
                             std::byte* pixels, std::size_t count) {
  for (std::size_t start = 0; start < count; start += kRun) {
    const std::size_t size = count - start < kRun ? count - start : kRun;
    if (change.colour == planes::Colour::scaled) {
      relight_run<S, true>(levels, change, samples<S>(pixels), start, size);
    } else {
      relight_run<S, false>(levels, change, samples<S>(pixels), start, size);
    }
  }
}

template <class S>
planes::Colours of() {
  return {luma<S>, relight<S>};
}

}  // namespace acutance::ACUTANCE_TIER::colours
