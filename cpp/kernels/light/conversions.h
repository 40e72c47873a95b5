// From samples to light and back, with the sRGB curve or with none: see core/light.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "core/light.h"
#include "kernels/light/curve.h"
#include "kernels/light/tables.h"
#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER::light {

template <class S>
using LightOf = std::conditional_t<std::is_same_v<S, double>, double, float>;

// Only plain runs have a spacing.
template <bool kIsCurved, class From, class To, class Convert>
void convert(const std::byte* from, std::byte* to, Run run, Convert converted) {
  const From* __restrict source = samples<From>(from);
  To* __restrict target = samples<To>(to);
  if (kIsCurved || run.spacing == 1) {
    for (std::size_t i = run.first; i < run.end; ++i) target[i] = converted(source[i]);
  } else {
    for (std::size_t i = run.first; i < run.end; i += run.spacing) target[i] = converted(source[i]);
  }
}

template <class S, bool kIsCurved>
ACUTANCE_KERNEL void to_light(const Conversion& self, const std::byte* from, std::byte* to,
                              Run run) {
  using T = LightOf<S>;
  const auto black = static_cast<T>(self.black);
  const auto scale = static_cast<T>(1 / (self.white - self.black));
  convert<kIsCurved, S, T>(from, to, run, [=](S sample) {
    const T level = (sample - black) * scale;
    return kIsCurved ? linear(level) : level;
  });
}

template <class S, bool kIsCurved>
ACUTANCE_KERNEL void to_samples(const Conversion& self, const std::byte* from, std::byte* to,
                                Run run) {
  using T = LightOf<S>;
  const auto black = static_cast<T>(self.black);
  const auto span = static_cast<T>(self.white - self.black);
  convert<kIsCurved, T, S>(from, to, run, [=, largest = self.largest](T level) {
    if constexpr (kIsCurved) level = encoded(level);
    return to_sample<S>((level * span) + black, largest);
  });
}

inline Conversion plain(const Format& format) {
  Conversion conversion = levels_of(format);
  const auto use = [&](auto sample) {
    conversion.to_light = to_light<decltype(sample), false>;
    conversion.to_samples = to_samples<decltype(sample), false>;
  };
  switch (format.sample) {
    case Sample::u8: use(std::uint8_t{}); break;
    case Sample::u16: use(std::uint16_t{}); break;
    case Sample::f32: use(float{}); break;
    case Sample::f64: use(double{}); break;
  }
  return conversion;
}

// Its tables lie in `memory`, and it is usable only if `memory.fits()` afterwards.
inline Conversion curved(const Format& format, Arena& memory) {
  Conversion conversion = levels_of(format);
  const auto use = [&](Conversion::Function there, Conversion::Function back) {
    conversion.to_light = there;
    conversion.to_samples = back;
  };
  switch (format.sample) {
    case Sample::u8: use(bytes_to_light, light_to_bytes); break;
    case Sample::u16: use(words_to_light, to_samples<std::uint16_t, true>); break;
    case Sample::f32: use(to_light<float, true>, to_samples<float, true>); break;
    case Sample::f64: use(to_light<double, true>, to_samples<double, true>); break;
  }
  if (format.sample <= Sample::u16) conversion.lights = make_lights(conversion, memory);
  if (format.sample == Sample::u8) conversion.steps = make_steps(conversion, memory);
  return conversion;
}

}  // namespace acutance::ACUTANCE_TIER::light
