// The transpose of bilinear sampling, with which fusion adds a frame to its stack.
#pragma once

#include <cstddef>

#include "planes/kernels.h"
#include "planes/pixelwise.h"

namespace acutance::ACUTANCE_TIER::stack {

ACUTANCE_KERNEL inline void splat(const planes::Scattered& samples, float* sums, std::size_t height,
                                  std::size_t width) {
  const std::size_t cell = 1 + samples.channels;
  for (std::size_t i = 0; i < samples.count; ++i) {
    const float x = samples.places[2 * i];
    const float y = samples.places[(2 * i) + 1];
    const float weight = samples.weights[i];
    const bool is_inside =
        x >= 0 && y >= 0 && x + 1 < static_cast<float>(width) && y + 1 < static_cast<float>(height);
    if (!is_inside || weight == 0) continue;

    const auto column = static_cast<std::size_t>(x);
    const auto row = static_cast<std::size_t>(y);
    const float right = x - static_cast<float>(column);
    const float down = y - static_cast<float>(row);
    const float* values = samples.values + (i * samples.channels);
    const auto add = [&](float* to, float share) {
      to[0] += share;
      for (std::size_t c = 0; c < samples.channels; ++c) to[1 + c] += share * values[c];
    };
    float* above = sums + (((row * width) + column) * cell);
    float* below = above + (width * cell);
    add(above, weight * (1 - down) * (1 - right));
    add(above + cell, weight * (1 - down) * right);
    add(below, weight * down * (1 - right));
    add(below + cell, weight * down * right);
  }
}

}  // namespace acutance::ACUTANCE_TIER::stack
