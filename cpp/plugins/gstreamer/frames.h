// GStreamer's frames as the C API takes them.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "acutance.h"
#include "plugins/video_filter.h"

namespace acutance::plugins {

// Those that can be sharpened. The caller owns them.
GstCaps* new_supported_caps();

// For one stream of unchanging caps. Each field of interlaced frames is a video of its own.
class FrameSharpener {
 public:
  // Takes effect with the next frame.
  void set(const std::string& text, int threads);
  void reset();
  acutance_status sharpen(GstVideoFrame& frame);

 private:
  acutance_status sharpen_field(GstVideoFrame& frame, int field);

  std::string text_;
  int threads_ = 0;
  int fields_ = 0;  // that the filters are configured for
  VideoFilter filters_[2];
  Workers workers_;
};

}  // namespace acutance::plugins
