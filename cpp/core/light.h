// How a filter works in linear light. Its steps are planned for the same picture in floats, from 0
// for black to 1 for white. Rows are turned into those before the first step, and back after the
// last, so nothing is rounded in between.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/format.h"

namespace acutance {

// The samples from `first` up to `end`, so far apart. The curve takes only whole rows.
struct Run {
  std::size_t first;
  std::size_t end;
  std::size_t spacing = 1;
};

// Between samples and floats, which are doubles only if the samples are.
struct Conversion {
  using Function = void (*)(const Conversion& self, const std::byte* from, std::byte* to, Run run);

  double black = 0;
  double white = 1;
  int largest = 1;                // that an integer sample may become
  const float* lights = nullptr;  // these two: see kernels/light/tables.h
  const std::uint32_t* steps = nullptr;
  Function to_light = nullptr;
  Function to_samples = nullptr;
};

// With the format's black and white, and no functions yet.
Conversion levels_of(const Format& format);

class LinearLight {
 public:
  // `curved` undoes the sRGB curve. `plain` is for chroma and for a fourth channel.
  LinearLight(const Format& outer, const Conversion& curved, const Conversion& plain);

  // Of the floats.
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }

  // For one row of a plane.
  void to_light(int plane, const std::byte* samples, std::byte* light) const;
  void to_samples(int plane, const std::byte* light, std::byte* samples) const;

  // Takes memory for a whole frame. Unless that is only being measured, it turns the frame into
  // light there, and gives its planes.
  void frame_to_light(const SourcePlane* samples, Arena& memory, SourcePlane* light) const;

 private:
  void convert(Conversion::Function Conversion::* way, int plane, const std::byte* from,
               std::byte* to) const;

  Geometry geometry_;
  Conversion curved_;
  Conversion plain_;
};

}  // namespace acutance
