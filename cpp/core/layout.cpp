#include "core/layout.h"

namespace acutance {
namespace {

bool is_packed_yuv(Layout layout) { return layout == Layout::yuyv || layout == Layout::uyvy; }

Plane& add_plane(Plan& plan, int samples, int height) {
  Plane& plane = plan.planes[plan.plane_count++];
  plane.height = height;
  plane.row_bytes = static_cast<std::size_t>(samples) * bytes_of(plan.format.sample);
  return plane;
}

void add_track(Plane& plane, Pick pick, int count, int step) {
  plane.tracks[plane.track_count++] = {pick, static_cast<std::size_t>(count), step, nullptr,
                                       nullptr};
}

void lay_out_colour(Plan& plan, int channels) {
  const Format& format = plan.format;
  Plane& plane = add_plane(plan, format.width * channels, format.height);
  if (format.channels == Channels::all) {
    add_track(plane, channels == 3 ? Pick::every : Pick::three_of_four, format.width * channels,
              channels);
  } else {
    add_track(plane, channels == 3 ? Pick::luma_of_three : Pick::luma_of_four, format.width, 1);
  }
}

void lay_out_packed_yuv(Plan& plan, Pick luma, Pick chroma) {
  const Format& format = plan.format;
  Plane& plane = add_plane(plan, format.width * 2, format.height);
  add_track(plane, luma, format.width, 1);
  if (format.channels == Channels::all) add_track(plane, chroma, format.width, 2);
}

void lay_out_planar(Plan& plan, int chroma_planes) {
  const Format& format = plan.format;
  add_track(add_plane(plan, format.width, format.height), Pick::every, format.width, 1);
  for (int i = 0; i < chroma_planes; ++i) {
    const int step = 2 / chroma_planes;
    const int samples = (format.width + 1) / 2 * step;
    Plane& plane = add_plane(plan, samples, (format.height + 1) / 2);
    if (format.channels == Channels::all) add_track(plane, Pick::every, samples, step);
  }
}

}  // namespace

std::size_t bytes_of(Sample sample) {
  constexpr std::size_t kBytes[] = {1, 2, 4, 8};
  return kBytes[static_cast<int>(sample)];
}

bool is_valid(const Format& format) {
  return format.width >= 1 && format.width <= kMaxSide && format.height >= 1 &&
         format.height <= kMaxSide && format.layout <= Layout::i420 &&
         format.channels <= Channels::all && format.sample <= Sample::f64 &&
         (format.sample != Sample::u16 || (format.bits >= 8 && format.bits <= 16)) &&
         (!is_packed_yuv(format.layout) || format.width % 2 == 0);
}

void lay_out_planes(Plan& plan) {
  switch (plan.format.layout) {
    case Layout::grey: lay_out_planar(plan, 0); break;
    case Layout::nv12: lay_out_planar(plan, 1); break;
    case Layout::i420: lay_out_planar(plan, 2); break;
    case Layout::rgb: lay_out_colour(plan, 3); break;
    case Layout::rgba: lay_out_colour(plan, 4); break;
    case Layout::yuyv: lay_out_packed_yuv(plan, Pick::even, Pick::odd); break;
    case Layout::uyvy: lay_out_packed_yuv(plan, Pick::odd, Pick::even); break;
  }
}

}  // namespace acutance
