#include "plugins/gstreamer/frames.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>

namespace acutance::plugins {
namespace {

struct Supported {
  GstVideoFormat format;
  int layout;
};

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define NATIVE(format) GST_VIDEO_FORMAT_##format##LE
#else
#define NATIVE(format) GST_VIDEO_FORMAT_##format##BE
#endif

// The filters treat red and blue alike, and so U and V.
constexpr Supported kSupported[] = {
    {GST_VIDEO_FORMAT_I420, ACUTANCE_I420},  {GST_VIDEO_FORMAT_YV12, ACUTANCE_I420},
    {GST_VIDEO_FORMAT_NV12, ACUTANCE_NV12},  {GST_VIDEO_FORMAT_NV21, ACUTANCE_NV12},
    {GST_VIDEO_FORMAT_Y42B, ACUTANCE_I422},  {GST_VIDEO_FORMAT_Y444, ACUTANCE_I444},
    {GST_VIDEO_FORMAT_YUY2, ACUTANCE_YUYV},  {GST_VIDEO_FORMAT_UYVY, ACUTANCE_UYVY},
    {GST_VIDEO_FORMAT_RGB, ACUTANCE_RGB},    {GST_VIDEO_FORMAT_BGR, ACUTANCE_RGB},
    {GST_VIDEO_FORMAT_RGBA, ACUTANCE_RGBA},  {GST_VIDEO_FORMAT_BGRA, ACUTANCE_RGBA},
    {GST_VIDEO_FORMAT_RGBx, ACUTANCE_RGBA},  {GST_VIDEO_FORMAT_BGRx, ACUTANCE_RGBA},
    {NATIVE(I420_10), ACUTANCE_I420},        {NATIVE(I422_10), ACUTANCE_I422},
    {NATIVE(Y444_10), ACUTANCE_I444},        {NATIVE(I420_12), ACUTANCE_I420},
    {NATIVE(I422_12), ACUTANCE_I422},        {NATIVE(Y444_12), ACUTANCE_I444},
    {GST_VIDEO_FORMAT_GRAY8, ACUTANCE_GREY}, {NATIVE(GRAY16_), ACUTANCE_GREY}};

int layout_of(GstVideoFormat format) {
  const auto* found = std::find_if(std::begin(kSupported), std::end(kSupported),
                                   [&](const Supported& each) { return each.format == format; });
  return found == std::end(kSupported) ? -1 : found->layout;
}

bool has_pairs(int layout) { return layout == ACUTANCE_YUYV || layout == ACUTANCE_UYVY; }

int rows_in_field(int rows, int field, int fields) { return (rows - field + fields - 1) / fields; }

acutance_settings format_of(const GstVideoInfo& info, int field, int fields) {
  acutance_settings format = video_settings(info.width, rows_in_field(info.height, field, fields),
                                            layout_of(GST_VIDEO_INFO_FORMAT(&info)));
  if (has_pairs(format.layout)) format.width = GST_ROUND_UP_2(format.width);
  // At some heights, such as NTSC's 486, one field lacks its last row of chroma.
  if ((format.layout == ACUTANCE_I420 || format.layout == ACUTANCE_NV12) &&
      rows_in_field((info.height + 1) / 2, field, fields) != (format.height + 1) / 2) {
    format.layout = ACUTANCE_GREY;
  }
  format.bits = static_cast<int>(GST_VIDEO_INFO_COMP_DEPTH(&info, 0));
  format.sample = format.bits > 8 ? ACUTANCE_U16 : ACUTANCE_U8;
  const bool is_limited = info.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
  format.range = is_limited ? ACUTANCE_LIMITED_RANGE : ACUTANCE_FULL_RANGE;
  return format;
}

acutance_settings enlarged(acutance_settings format, const GstVideoInfo& to) {
  format.output_width = has_pairs(format.layout) ? GST_ROUND_UP_2(to.width) : to.width;
  format.output_height = to.height;
  const bool is_left = (to.chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0;
  const bool is_top = (to.chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED) != 0;
  format.chroma_site = is_top ? ACUTANCE_SITE_TOP_LEFT : ACUTANCE_SITE_LEFT;
  if (!is_left) format.chroma_site = ACUTANCE_SITE_CENTRE;
  return format;
}

// At an odd width a row's last pair has a luma that is not in the picture, and may hold anything.
void repeat_last_luma(GstVideoFrame& frame) {
  const std::ptrdiff_t stride = GST_VIDEO_FRAME_COMP_STRIDE(&frame, 0);
  guint8* last =
      GST_VIDEO_FRAME_COMP_DATA(&frame, 0) + (std::ptrdiff_t{2} * (frame.info.width - 1));
  for (int y = 0; y < frame.info.height; ++y) last[(y * stride) + 2] = last[y * stride];
}

// Mapping has taken the offsets and strides from the buffer's own metadata, if it has any.
acutance_status sharpen_field(const GstVideoFrame& frame, GstVideoFrame& result, int field,
                              int fields, VideoFilter& filter, Workers& workers) {
  acutance_source sources[GST_VIDEO_MAX_PLANES] = {};
  acutance_target targets[GST_VIDEO_MAX_PLANES] = {};
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES(&frame); ++i) {
    const auto plane_of = [&](const GstVideoFrame& own) {
      const std::ptrdiff_t stride = GST_VIDEO_FRAME_PLANE_STRIDE(&own, i);
      auto* top = static_cast<guint8*>(GST_VIDEO_FRAME_PLANE_DATA(&own, i));
      return acutance_target{top + (field * stride), stride * fields};
    };
    sources[i] = {plane_of(frame).top, plane_of(frame).stride};
    targets[i] = plane_of(result);
  }
  return filter.run(sources, targets, workers);
}

}  // namespace

GstCaps* new_supported_caps() {
  GstVideoFormat formats[std::size(kSupported)];
  std::transform(std::begin(kSupported), std::end(kSupported), formats,
                 [](const Supported& each) { return each.format; });
  return gst_video_make_raw_caps(formats, std::size(formats));
}

void FrameSharpener::set(const std::string& text, int threads) {
  text_ = text;
  threads_ = threads;
  for (Scan& scan : scans_) scan.is_configured = false;
}

void FrameSharpener::reset() {
  for (Scan& scan : scans_) scan.reset();
}

acutance_status FrameSharpener::sharpen(GstVideoFrame& frame, GstVideoFrame& result) {
  const bool is_in_place = &frame == &result;
  const int fields =
      is_in_place && GST_VIDEO_FRAME_IS_INTERLACED(&frame) && frame.info.height > 1 ? 2 : 1;
  Scan& scan = scans_[fields - 1];
  for (int field = 0; field < fields && !scan.is_configured; ++field) {
    const acutance_settings format = format_of(frame.info, field, fields);
    const acutance_status status = scan.fields[field].configure(
        is_in_place ? format : enlarged(format, result.info), text_, threads_);
    if (status != ACUTANCE_OK) return status;
  }
  scan.is_configured = true;
  if (scan.breaks_at(frame)) scan.reset();
  if (is_in_place && frame.info.width % 2 != 0 &&
      has_pairs(layout_of(GST_VIDEO_FRAME_FORMAT(&frame)))) {
    repeat_last_luma(frame);
  }
  acutance_status status = ACUTANCE_OK;
  for (int field = 0; field < fields && status == ACUTANCE_OK; ++field) {
    status = sharpen_field(frame, result, field, fields, scan.fields[field], workers_);
  }
  return status;
}

// As Python's `Continuity`. A time-lapse has no gaps, nor does a stream that drops a few frames.
bool FrameSharpener::Scan::breaks_at(const GstVideoFrame& frame) {
  constexpr GstClockTime kMostSteps = 4;
  const GstClockTime last = std::exchange(time, GST_BUFFER_PTS(frame.buffer));
  if (!GST_CLOCK_TIME_IS_VALID(last) || !GST_CLOCK_TIME_IS_VALID(time)) {
    const GstVideoInfo& info = frame.info;
    step = info.fps_n > 0 ? gst_util_uint64_scale_int(GST_SECOND, info.fps_d, info.fps_n) : 0;
    return false;
  }
  const GstClockTime usual = std::exchange(step, time - std::min(last, time));
  return time < last || step > std::max<GstClockTime>(GST_SECOND, kMostSteps * usual);
}

void FrameSharpener::Scan::reset() {
  for (VideoFilter& filter : fields) filter.reset();
}

}  // namespace acutance::plugins
