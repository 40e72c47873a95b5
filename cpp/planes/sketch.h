// See planes::Sketch.
#pragma once

#include <cstddef>
#include <cstring>

#include "planes/kernels.h"
#include "planes/pixelwise.h"

namespace acutance::ACUTANCE_TIER::sketch {

using Input = const float* __restrict;
using Output = float* __restrict;

// `level` has its first sample again at its end.
inline void keep_strong(Input level, Input below, float least, Output across, Output down,
                        std::size_t width) {
  for (std::size_t x = 0; x < width; ++x) {
    const float dx = level[x + 1] - level[x];
    const float dy = below[x] - level[x];
    const float kept = (dx * dx) + (dy * dy) > least ? 1.0F : 0.0F;
    across[x] = kept * dx;
    down[x] = kept * dy;
  }
}

ACUTANCE_KERNEL inline void strong_slopes(const float* scene, std::size_t height, std::size_t width,
                                          float least, float* out, float* scratch) {
  float* level = scratch;
  float* across = level + width + 1;  // it starts with the slope that wraps around
  const auto down_of = [&](std::size_t step) { return across + ((1 + (step % 2)) * (width + 1)); };
  for (std::size_t step = 0; step <= height; ++step) {
    const std::size_t y = (step + height - 1) % height;
    std::memcpy(level, scene + (y * width), width * sizeof(float));
    level[width] = level[0];
    keep_strong(level, scene + (step % height * width), least, across + 1, down_of(step), width);
    across[0] = across[width];
    if (step == 0) continue;
    Input down = down_of(step);
    Input above = down_of(step - 1);
    Output row = out + (y * width);
    for (std::size_t x = 0; x < width; ++x) {
      row[x] = (across[x] - across[x + 1]) + (above[x] - down[x]);
    }
  }
}

inline void subtract(float share, Input from, Output row, std::size_t width) {
  for (std::size_t x = 0; x < width; ++x) row[x] -= share * from[x];
}

// Projected gradient descent with Nesterov's momentum. Few taps are not zero, so summing over those
// is quicker than a transform.
ACUTANCE_KERNEL inline void fit_kernel(const planes::KernelProblem& problem, float* kernel,
                                       float* scratch) {
  const auto [overlaps, target, height, width, rate, steps] = problem;
  const std::size_t count = height * width;
  const std::size_t stride = (2 * width) - 1;
  float* ahead = scratch;
  float* descent = scratch + count;
  std::memcpy(ahead, kernel, count * sizeof(float));
  for (int step = 0; step < steps; ++step) {
    std::memcpy(descent, target, count * sizeof(float));
    for (std::size_t tap = 0; tap < count; ++tap) {
      if (ahead[tap] == 0) continue;
      const float* from =
          overlaps + ((height - 1 - (tap / width)) * stride) + (width - 1 - (tap % width));
      for (std::size_t y = 0; y < height; ++y) {
        subtract(ahead[tap], from + (y * stride), descent + (y * width), width);
      }
    }
    const float momentum = static_cast<float>(step) / static_cast<float>(step + 3);
    for (std::size_t i = 0; i < count; ++i) {
      const float next = pixelwise::higher(ahead[i] + (rate * descent[i]), 0.0F);
      ahead[i] = next + (momentum * (next - kernel[i]));
      kernel[i] = next;
    }
  }
}

}  // namespace acutance::ACUTANCE_TIER::sketch
