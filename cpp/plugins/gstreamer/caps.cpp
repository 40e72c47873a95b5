#include "plugins/gstreamer/caps.h"

#include <gst/video/video.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace acutance::plugins {
namespace {

constexpr int kMostScale = 16;
constexpr char kAspect[] = "pixel-aspect-ratio";

// From the sides that one pad may have to those of the other.
void widen_side(GstStructure* structure, const char* name, bool is_output) {
  const GValue* value = gst_structure_get_value(structure, name);
  std::int64_t least = 1;
  std::int64_t most = G_MAXINT;
  if (value != nullptr && G_VALUE_HOLDS_INT(value)) {
    least = most = g_value_get_int(value);
  } else if (value != nullptr && GST_VALUE_HOLDS_INT_RANGE(value)) {
    least = gst_value_get_int_range_min(value);
    most = gst_value_get_int_range_max(value);
  }
  least = is_output ? least : (least + kMostScale - 1) / kMostScale;
  most = is_output ? std::min<std::int64_t>(kMostScale * most, G_MAXINT) : most;
  if (least >= most) return;
  gst_structure_set(structure, name, GST_TYPE_INT_RANGE, static_cast<int>(least),
                    static_cast<int>(most), nullptr);
}

int even(double side) { return 2 * static_cast<int>(std::clamp(std::round(side / 2), 1.0, 1e9)); }

// Players would guess other colours for the larger size.
void state_colours(GstStructure* structure, const GstVideoInfo& info) {
  const auto state = [&](const char* name, gchar* text) {
    if (text != nullptr && gst_structure_has_field(structure, name) == FALSE) {
      gst_structure_set(structure, name, G_TYPE_STRING, text, nullptr);
    }
    g_free(text);
  };
  if (!GST_VIDEO_INFO_IS_YUV(&info)) return;
  state("colorimetry", gst_video_colorimetry_to_string(&info.colorimetry));
  state("chroma-site", gst_video_chroma_site_to_string(info.chroma_site));
}

// What is still open keeps the picture's shape, with square pixels if it can.
void fixate_size(GstStructure* structure, const GstVideoInfo& info) {
  const double shape = 1.0 * info.width * info.par_n / info.height / info.par_d;
  int width = 0;
  int height = 0;
  const bool has_width = gst_structure_get_int(structure, "width", &width) != FALSE;
  const bool has_height = gst_structure_get_int(structure, "height", &height) != FALSE;
  if (gst_structure_has_field(structure, kAspect) == FALSE) {
    gst_structure_set(structure, kAspect, GST_TYPE_FRACTION_RANGE, 1, G_MAXINT, G_MAXINT, 1,
                      nullptr);
  }
  int across = 1;
  int down = 1;
  if (has_width && has_height) gst_util_double_to_fraction(shape * height / width, &across, &down);
  gst_structure_fixate_field_nearest_fraction(structure, kAspect, across, down);
  gst_structure_get_fraction(structure, kAspect, &across, &down);
  const double stored = shape * down / across;
  if (!has_height) {
    gst_structure_fixate_field_nearest_int(structure, "height",
                                           has_width ? even(width / stored) : info.height);
    gst_structure_get_int(structure, "height", &height);
  }
  gst_structure_fixate_field_nearest_int(structure, "width", even(height * stored));
}

}  // namespace

GstCaps* transform_caps(GstBaseTransform* /*element*/, GstPadDirection direction, GstCaps* caps,
                        GstCaps* filter) {
  // Fields must be deinterlaced before they are enlarged.
  GstCaps* progressive = gst_caps_from_string("video/x-raw,interlace-mode=progressive");
  GstCaps* resized =
      gst_caps_make_writable(gst_caps_intersect_full(caps, progressive, GST_CAPS_INTERSECT_FIRST));
  gst_caps_unref(progressive);
  for (guint i = 0; i < gst_caps_get_size(resized); ++i) {
    GstStructure* structure = gst_caps_get_structure(resized, i);
    for (const char* side : {"width", "height"})
      widen_side(structure, side, direction == GST_PAD_SINK);
    gst_structure_remove_field(structure, kAspect);
  }
  GstCaps* all = gst_caps_copy(caps);
  gst_caps_append(all, resized);
  if (filter == nullptr) return all;
  GstCaps* allowed = gst_caps_intersect_full(all, filter, GST_CAPS_INTERSECT_FIRST);
  gst_caps_unref(all);
  return allowed;
}

GstCaps* fixate_caps(GstBaseTransform* /*element*/, GstPadDirection direction, GstCaps* caps,
                     GstCaps* other) {
  GstVideoInfo info;
  if (gst_video_info_from_caps(&info, caps) == FALSE) return gst_caps_fixate(other);
  GstCaps* same = gst_caps_intersect_full(caps, other, GST_CAPS_INTERSECT_FIRST);
  if (gst_caps_is_empty(same) == FALSE) {
    gst_caps_unref(other);
    return gst_caps_fixate(same);
  }
  gst_caps_unref(same);
  other = gst_caps_make_writable(gst_caps_truncate(other));
  GstStructure* structure = gst_caps_get_structure(other, 0);
  fixate_size(structure, info);
  if (direction == GST_PAD_SINK) state_colours(structure, info);
  return gst_caps_fixate(other);
}

}  // namespace acutance::plugins
