#include "core/layout.h"

#include <cassert>
#include <cstddef>
#include <cstdint>

namespace acutance {
namespace {

struct Shape {
  std::uint8_t channels;  // of the first plane
  Pick luma;
  std::uint8_t chroma_planes = 0;
  std::uint8_t across = 1;  // pixels to a sample of chroma
  std::uint8_t down = 1;
};

// In the order of Layout.
constexpr Shape kShapes[] = {
    {1, Pick::every},
    {3, Pick::luma_of_three},
    {4, Pick::luma_of_four},
    {2, Pick::even},
    {2, Pick::odd},
    {1, Pick::every, 1, 2, 2},
    {1, Pick::every, 2, 2, 2},
    {1, Pick::every, 2, 2, 1},
    {1, Pick::every, 2, 1, 1},
};

const Shape& shape_of(const Format& format) { return kShapes[static_cast<int>(format.layout)]; }

int chroma_step(const Shape& shape) { return shape.chroma_planes == 1 ? 2 : 1; }

int chroma_samples(const Format& format) {
  const Shape& shape = shape_of(format);
  return (format.width + shape.across - 1) / shape.across * chroma_step(shape);
}

void add_track(Step& step, int plane, Pick pick, int count, int samples_a_pixel) {
  assert(step.track_count < kMaxTracks);
  // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): no shape has more planes
  Track& track = step.tracks[step.track_count++];
  track.plane = static_cast<std::uint8_t>(plane);
  track.pick = pick;
  track.count = count;
  track.step = samples_a_pixel;
}

}  // namespace

Geometry geometry_of(const Format& format) {
  const Shape& shape = shape_of(format);
  const std::size_t bytes = bytes_of(format.sample);
  Geometry geometry{format, peak_of(format), 1 + shape.chroma_planes, {}};
  geometry.planes[0] = {format.height, bytes * format.width * shape.channels};
  for (int i = 1; i < geometry.plane_count; ++i) {
    geometry.planes[i] = {(format.height + shape.down - 1) / shape.down,
                          bytes * chroma_samples(format)};
  }
  return geometry;
}

Step step_for(const Format& format, Part part) {
  const Shape& shape = shape_of(format);
  const bool has_three = shape.channels == 3;
  Step step;
  if (shape.channels >= 3 && part == Part::all) {
    add_track(step, 0, has_three ? Pick::every : Pick::three_of_four, format.width * shape.channels,
              shape.channels);
    return step;
  }
  if (part != Part::colour) add_track(step, 0, shape.luma, format.width, 1);
  if (part == Part::luma) return step;

  if (shape.channels >= 3) {
    add_track(step, 0, has_three ? Pick::colour_of_three : Pick::colour_of_four, 2 * format.width,
              2);
  } else if (shape.channels == 2) {
    add_track(step, 0, shape.luma == Pick::even ? Pick::odd : Pick::even, format.width, 2);
  }
  for (int i = 1; i <= shape.chroma_planes; ++i) {
    add_track(step, i, Pick::every, chroma_samples(format), chroma_step(shape));
  }
  return step;
}

}  // namespace acutance
