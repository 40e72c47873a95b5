// GStreamer's frames as the C API takes them.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "acutance.h"
#include "plugins/video_filter.h"

namespace acutance::plugins {

// Those that can be sharpened. The caller owns them.
GstCaps* new_supported_caps();

// For one stream of unchanging caps. Its progressive frames are one video, and each field of its
// interlaced frames another.
class FrameSharpener {
 public:
  // Takes effect with the next frame.
  void set(const std::string& text, int threads);
  void reset();
  // `result` is `frame`, or a larger one. Then the frames are progressive.
  acutance_status sharpen(GstVideoFrame& frame, GstVideoFrame& result);

 private:
  // The frames that have the same number of fields.
  struct Scan {
    // Whether a long gap, or a step back, lies before the frame.
    bool breaks_at(const GstVideoFrame& frame);
    void reset();

    VideoFilter fields[2];
    bool is_configured = false;
    GstClockTime time = GST_CLOCK_TIME_NONE;
    GstClockTime step = 0;
  };

  std::string text_;
  int threads_ = 0;
  Scan scans_[2];
  Workers workers_;
};

}  // namespace acutance::plugins
