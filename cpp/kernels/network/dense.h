// Fully connected layers in floats, on a batch of patches or places at once.
//
// Each lane is worked out by itself, in a fixed order, so every tier gives the same bits.
#pragma once

#include <cstdint>

#include "core/model.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::network {

inline constexpr int kBatch = 32;
using Batch = float[kBatch];

enum class Activation : std::uint8_t { none, relu };

// `layer` is a model's tensor of weights, which that of the biases follows. The outputs are a
// multiple of four.
ACUTANCE_KERNEL inline void apply_dense(const Tensor* layer, const Batch* inputs, Batch* outputs,
                                        Activation activation) {
  constexpr Index kWidth = kRealLanes<float>;
#ifdef __aarch64__
  constexpr int kVectors = 4;  // that share each weight: as many as the registers hold
#else
  constexpr int kVectors = 1;
#endif
  static_assert(kBatch % (kVectors * kWidth) == 0);
  const float* biases = layer[1].reals;
  const Real<float> least = splat(activation == Activation::relu ? 0 : -3e38F);
  const Index count = layer->shape[1];
  for (Index first = 0; first < layer->shape[0]; first += 4) {
    const float* weights = layer->reals + (first * count);
    for (Index lane = 0; lane < kBatch; lane += kVectors * kWidth) {
      Real<float> sums[kVectors][4];
      for_each<4 * kVectors>([&](int k) { sums[k / 4][k % 4] = splat(biases[first + (k % 4)]); });
      for (Index i = 0; i < count; ++i) {
        Real<float> input[kVectors];
        for_each<kVectors>([&](int v) { input[v] = load(inputs[i] + lane + (v * kWidth)); });
        for_each<4>([&](int k) {
          const Real<float> weight = splat(weights[(k * count) + i]);
          for_each<kVectors>([&](int v) { sums[v][k] = sums[v][k] + (input[v] * weight); });
        });
      }
      for_each<4 * kVectors>([&](int k) {
        store(outputs[first + (k % 4)] + lane + (k / 4 * kWidth), max(sums[k / 4][k % 4], least));
      });
    }
  }
}

}  // namespace acutance::ACUTANCE_TIER::network
