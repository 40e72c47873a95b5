#include "core/light.h"

#include "core/layout.h"

namespace acutance {

Conversion levels_of(const Format& format) {
  const int peak = peak_of(format);
  if (format.range == Range::full) return {0, 1.0 * peak, peak};
  const double code = peak == 1 ? 1.0 / 255 : (peak + 1) / 256.0;
  return {16 * code, 235 * code, peak};
}

LinearLight::LinearLight(const Format& outer, const Conversion& curved, const Conversion& plain)
    : curved_(curved), plain_(plain) {
  Format floats = outer;
  if (outer.sample != Sample::f64) floats.sample = Sample::f32;
  floats.range = Range::full;
  geometry_ = geometry_of(floats);

  // What is only copied comes back as it was, even if it has more bits than the picture.
  const bool is_filtered = outer.channels == Channels::all && outer.layout != Layout::rgba;
  if (!is_filtered && outer.sample == Sample::u16) plain_.largest = 0xFFFF;
}

void LinearLight::to_light(int plane, const std::byte* samples, std::byte* light) const {
  convert(&Conversion::to_light, plane, samples, light);
}

void LinearLight::to_samples(int plane, const std::byte* light, std::byte* samples) const {
  convert(&Conversion::to_samples, plane, light, samples);
}

void LinearLight::convert(Conversion::Function Conversion::* way, int plane, const std::byte* from,
                          std::byte* to) const {
  const std::size_t count = geometry_.planes[plane].row_bytes / bytes_of(geometry_.format.sample);
  const auto as_plain = [&](std::size_t first, std::size_t spacing) {
    (plain_.*way)(plain_, from, to, {first, count, spacing});
  };
  if (plane > 0) {
    as_plain(0, 1);
    return;
  }
  // Vectors take every sample, and the few that are not light are then done again.
  (curved_.*way)(curved_, from, to, {0, count});
  if (geometry_.format.layout == Layout::rgba) as_plain(3, 4);
  if (geometry_.format.layout == Layout::yuyv) as_plain(1, 2);
  if (geometry_.format.layout == Layout::uyvy) as_plain(0, 2);
}

void LinearLight::frame_to_light(const SourcePlane* samples, Arena& memory,
                                 SourcePlane* light) const {
  for (int i = 0; i < geometry_.plane_count; ++i) {
    const Plane& plane = geometry_.planes[i];
    const TargetPlane rows{memory.take_each(plane.height, plane.row_bytes),
                           static_cast<std::ptrdiff_t>(plane.row_bytes)};
    if (rows.top == nullptr) continue;
    for (int y = 0; y < plane.height; ++y) to_light(i, samples[i].row(y), rows.row(y));
    light[i] = {rows.top, rows.stride};
  }
}

}  // namespace acutance
