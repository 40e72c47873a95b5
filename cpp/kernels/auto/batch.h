// The survey's arithmetic: small networks in floats, on a batch of patches or places at once.
//
// Each lane is worked out by itself, in a fixed order, so every tier gives the same bits.
#pragma once

#include <cstdint>

#include "core/auto_weights.h"
#include "kernels/rows.h"
#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kBatch = 32;
using Batch = float[kBatch];

// From 0 at `low` to 1 at `high`.
inline float ramp(float value, float low, float high) {
  return bounded((value - low) / (high - low), 0.0F, 1.0F);
}

// From any number into -1 to 1, and into 0 to 1.
inline float softsign(float value) { return value / (1 + (value < 0 ? -value : value)); }
inline float as_share(float value) {
  const float half = 0.5F + (0.5F * softsign(value));
  return half * half * half;
}

// To base 2, along straight lines between the powers of two, as a float's own bits give it.
inline float logarithm(float positive) {
  const auto bits = static_cast<std::int32_t>(Representation<float>::bits_of(positive));
  return static_cast<float>(bits - (127 << 23)) * 0x1p-23F;
}
inline float exponential(float power) {
  const auto bits =
      static_cast<std::int32_t>(bounded(power, -60.0F, 60.0F) * 0x1p23F) + (127 << 23);
  return Representation<float>::value_of(bits);
}

// Roughly.
inline float root_of(float value) { return exponential(logarithm(value + 1e-6F) / 2); }

// Calls keep(output, lane, sums) for a matrix times the inputs, which lie `spacing` apart.
template <int kOutputs, int kInputs, class Keep>
void multiply(const float* matrix, const Batch* inputs, Index spacing, Keep keep) {
  static_assert(kOutputs % 4 == 0);
  for (Index lane = 0; lane < kBatch; lane += kRealLanes<float>) {
    for (Index first = 0; first < kOutputs; first += 4) {
      Real<float> sums[4];
      for_each<4>([&](int k) { sums[k] = splat(0.0F); });
      for (Index i = 0; i < kInputs; ++i) {
        const Real<float> input = load(inputs[i * spacing] + lane);
        for_each<4>([&](int k) {
          sums[k] = sums[k] + (input * splat(matrix[((first + k) * kInputs) + i]));
        });
      }
      for_each<4>([&](int k) { keep(first + k, lane, sums[k]); });
    }
  }
}

enum class Activation : std::uint8_t { none, rectified };

template <int kOutputs, int kInputs>
ACUTANCE_KERNEL void apply(const weights::Dense<kOutputs, kInputs>& layer, const Batch* inputs,
                           Batch* outputs, Activation activation) {
  const Real<float> least = splat(activation == Activation::rectified ? 0 : -3e38F);
  multiply<kOutputs, kInputs>(layer.weights, inputs, 1, [&](Index k, Index lane, Real<float> sum) {
    store(outputs[k] + lane, max((sum + splat(layer.bias[k])) * splat(0x1p-12F), least));
  });
}

}  // namespace acutance::ACUTANCE_TIER::automatic
