// The sRGB curve for integer samples, through tables, which take a third of a power's time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/arena.h"
#include "core/light.h"
#include "kernels/light/curve.h"
#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER::light {

// Calls visit(i, key). Loads are what limits a look-up, so the keys come a register at a time.
// GCC's own vectors, and AVX2's gathers, take a third as long again.
template <class Key, class Visit>
void for_keys(const Key* keys, std::size_t count, Visit visit) {
  constexpr int kAtOnce = sizeof(std::size_t) / sizeof(Key);
  const auto visit_register = [&](std::size_t i) {
    std::size_t all = 0;
    std::memcpy(&all, keys + i, sizeof all);
#ifdef ACUTANCE_GNU_EXTENSIONS
    __asm__("" : "+r"(all));
#endif
    Key each[kAtOnce];
    std::memcpy(each, &all, sizeof all);
    for_each<kAtOnce>([&](int k) { visit(i + k, each[k]); });
  };
  std::size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    for_each<8 / kAtOnce>([&](int k) { visit_register(i + (std::size_t{kAtOnce} * k)); });
  }
  for (; i < count; ++i) visit(i, keys[i]);
}

inline double light_of_sample(const Conversion& levels, double sample) {
  return linear((sample - levels.black) / (levels.white - levels.black));
}

ACUTANCE_KERNEL inline const float* make_lights(const Conversion& levels, Arena& memory) {
  auto* lights = samples<float>(memory.take((levels.largest + 1) * sizeof(float), alignof(float)));
  if (lights == nullptr) return nullptr;
  const Conversion own = levels;  // which the stores cannot change, so the loop is vectorised
  for (int i = 0; i <= own.largest; ++i) lights[i] = static_cast<float>(light_of_sample(own, i));
  return lights;
}

ACUTANCE_KERNEL inline void bytes_to_light(const Conversion& self, const std::byte* from,
                                           std::byte* to, Run run) {
  for_keys(samples<std::uint8_t>(from), run.end,
           [to, lights = self.lights](std::size_t i, std::size_t sample) {
             std::memcpy(samples<float>(to) + i, lights + sample, sizeof(float));
           });
}

ACUTANCE_KERNEL inline void words_to_light(const Conversion& self, const std::byte* from,
                                           std::byte* to, Run run) {
  const auto largest = static_cast<std::size_t>(self.largest);
  for_keys(samples<std::uint16_t>(from), run.end,
           [to, largest, lights = self.lights](std::size_t i, std::size_t sample) {
             std::memcpy(samples<float>(to) + i, lights + (sample < largest ? sample : largest),
                         sizeof(float));
           });
}

// The way back to bytes goes by a float's bits, whose upper half names a step. No step spans a
// whole code. Its entry is what must be added to the bits, so that their upper half becomes the
// byte: the carry falls just where the byte changes.

// Light is lifted, so that the darkest of a limited range has the least exponent.
inline constexpr float kLift = 0.022F;
inline constexpr float kLeastLifted = 0x1p-6F;
inline constexpr float kMostLifted = 1.499F;
inline constexpr std::uint32_t kSteps = (6 * 128) + 64;
inline constexpr std::uint32_t kStep = 0x10000;

inline std::uint32_t key_of(float level) {
  // Signed, the bits are in the order of the floats, and cheaper to bound.
  const auto bits = [](float value) {
    return static_cast<std::int32_t>(Representation<float>::bits_of(value));
  };
  return bounded(bits(level + kLift), bits(kLeastLifted), bits(kMostLifted)) - bits(kLeastLifted);
}

inline const std::uint32_t* make_steps(const Conversion& levels, Arena& memory) {
  auto* steps =
      samples<std::uint32_t>(memory.take(kSteps * sizeof(std::uint32_t), alignof(std::uint32_t)));
  std::uint32_t step = 0;
  for (int sample = 0; steps != nullptr && step < kSteps; ++sample) {
    const auto next_light = static_cast<float>(light_of_sample(levels, sample + 0.5));
    const std::uint32_t next = sample < 255 ? key_of(next_light) : kSteps * kStep;
    for (; step * kStep < next; ++step) {
      const std::uint32_t carry = next < (step + 1) * kStep ? kStep - (next % kStep) : 0;
      steps[step] = ((sample - step) * kStep) + carry;
    }
  }
  return steps;
}

ACUTANCE_KERNEL inline void light_to_bytes(const Conversion& self, const std::byte* from,
                                           std::byte* to, Run run) {
  const std::uint32_t* steps = self.steps;
  for (std::size_t start = 0; start < run.end; start += kRun) {
    const std::size_t size = run.end - start < kRun ? run.end - start : kRun;
    std::uint32_t keys[kRun];
    for (std::size_t i = 0; i < size; ++i) keys[i] = key_of(samples<float>(from)[start + i]);
    for_keys(keys, size,
             [steps, bytes = samples<std::uint8_t>(to) + start](std::size_t i, std::uint32_t key) {
               bytes[i] = static_cast<std::uint8_t>((steps[key / kStep] + key) / kStep);
             });
  }
}

}  // namespace acutance::ACUTANCE_TIER::light
