// Tells pixel art and masks, whose samples are to be repeated when they are enlarged.
#pragma once

#include <cstdint>

#include "kernels/auto/common.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Counts how the pixels follow each other along some rows and columns.
class StepCensus {
 public:
  // `is_mask` is what the analysis says of the luma.
  StepCensus(const Observation& frame, bool is_mask)
      : frame_(&frame), format_(&frame.geometry->format), is_mask_(is_mask) {
    constexpr int kMostLines = 256;
    const int width = format_->width;
    const int height = format_->height;
    for (int y = 0; y < height && is_open(); y += 1 + (height / kMostLines)) {
      follow(width, [&](int x) { return value_at(x, y); });
    }
    for (int x = 0; x < width && is_open(); x += 1 + (width / kMostLines)) {
      follow(height, [&](int y) { return value_at(x, y); });
    }
  }

  [[nodiscard]] bool finds_pixel_art() const {
    // With no step in sight, YUV may still have a picture in its chroma.
    if (steps_ == 0) return is_mask_ && format_->layout <= Layout::rgba;
    // An alpha channel may be smooth where the luma is not.
    if (is_mask_ && 4 * lone_ <= steps_) return true;
    return is_open() && colour_count_ <= kMostColours && 10 * steps_ <= 7 * pixels_ &&
           5 * faint_ <= steps_ && 5 * ramps_ <= steps_;
  }

 private:
  static constexpr int kMostColours = 64;

  // A photo settles it within a row.
  [[nodiscard]] bool is_open() const {
    return is_mask_ || (colour_count_ <= kMostColours && (faint_ < 2000 || 2 * faint_ < steps_));
  }

  // Unequal weights, so that two colours seldom have one value.
  template <class T>
  [[nodiscard]] double value_as(int x, int y) const {
    const T* row = samples<T>(frame_->planes[0].row(y));
    const Index at = x;
    switch (format_->layout) {
      case Layout::rgb:
        return (0.299 * row[3 * at]) + (0.587 * row[(3 * at) + 1]) + (0.114 * row[(3 * at) + 2]);
      case Layout::rgba:
        return (0.299 * row[4 * at]) + (0.587 * row[(4 * at) + 1]) + (0.114 * row[(4 * at) + 2]) +
               (0.503 * row[(4 * at) + 3]);
      case Layout::yuyv: return row[2 * at];
      case Layout::uyvy: return row[(2 * at) + 1];
      default: return row[at];
    }
  }

  [[nodiscard]] ACUTANCE_NOT_INLINED double value_at(int x, int y) const {
    switch (format_->sample) {
      case Sample::u8: return value_as<std::uint8_t>(x, y);
      case Sample::u16: return value_as<std::uint16_t>(x, y);
      case Sample::f32: return value_as<float>(x, y);
      default: return value_as<double>(x, y);
    }
  }

  template <class ValueAt>
  void follow(int count, ValueAt value_at) {
    const double faint = 3.5 * frame_->geometry->peak / 255;
    double last = value_at(0);
    double last_step = 0;
    int run = 0;  // of steps that go the same way
    for (int i = 1; i < count; ++i) {
      const double value = value_at(i);
      const double step = value - last;
      if (step != 0) {
        run = step * last_step > 0 ? run + 1 : 1;
        ++steps_;
        lone_ += last_step != 0 ? 1 : 0;
        ramps_ += run > 2 ? 1 : 0;
        faint_ += magnitude(step) < faint ? 1 : 0;
        note(value);
      }
      last = value;
      last_step = step;
    }
    pixels_ += count;
  }

  void note(double colour) {
    if (colour_count_ > kMostColours) return;
    for (int i = 0; i < colour_count_; ++i) {
      if (colours_[i] == colour) return;
    }
    colours_[colour_count_++] = colour;
  }

  const Observation* frame_;
  const Format* format_;
  bool is_mask_;
  double colours_[kMostColours + 1] = {};
  int colour_count_ = 0;
  std::int64_t pixels_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t lone_ = 0;   // pixels that are like neither neighbour
  std::int64_t ramps_ = 0;  // steps that go on from two before them
  std::int64_t faint_ = 0;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
