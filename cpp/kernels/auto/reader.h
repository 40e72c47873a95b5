// Reads a frame's luma or its colour as words, for the analysis and the temporal filter.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/layout.h"
#include "core/plan.h"
#include "kernels/auto/words.h"

namespace acutance::ACUTANCE_TIER::automatic {

// How to load one part of a frame. It is planned once.
struct Source {
  Track tracks[2] = {};
  int track_count = 0;
  Arithmetic arithmetic = Arithmetic::fixed;
  int channels = 0;
  bool is_halved = false;  // as the colour of RGB is
  int width = 0;           // both after any halving
  int height = 0;

  Source() = default;
  // The step has its arithmetic.
  Source(const Step& step, const Geometry& geometry)
      : tracks{step.tracks[0], step.tracks[1]},
        track_count(step.track_count),
        arithmetic(step.arithmetic),
        channels(track_count * static_cast<int>(tracks[0].step)),
        is_halved(tracks[0].pick == Pick::colour_of_three ||
                  tracks[0].pick == Pick::colour_of_four),
        width(halved(static_cast<int>(tracks[0].count / tracks[0].step))),
        height(halved(geometry.planes[tracks[0].plane].height)) {}

 private:
  [[nodiscard]] int halved(int pixels) const { return is_halved ? (pixels + 1) / 2 : pixels; }
};

class Reader {
 public:
  // It reads only if `scratch.fits()` afterwards.
  Reader(const Source& source, Arena& scratch)
      : source_(&source), woven_(take<std::int16_t>(scratch, source.channels, source.width)) {
    for (std::byte*& row : loaded_) {
      row = reinterpret_cast<std::byte*>(take<double>(scratch, 1, source.tracks[0].count));
    }
  }

  void open(const Observation& frame, const Scaling& scaling) {
    frame_ = &frame;
    scaling_ = scaling;
  }

  // `count` pixels of each channel, with the channels `stride` words apart. A vector more may be
  // written.
  void read(int x, int y, int count, std::int16_t* words, Index stride) const {
    for (int i = 0; i < source_->track_count; ++i, words += stride) {
      const Track& track = source_->tracks[i];
      std::int16_t* to = track.step == 1 ? words : woven_;
      if (source_->arithmetic == Arithmetic::f32) {
        convert<float>(track, x, y, count, to);
      } else if (source_->arithmetic == Arithmetic::f64) {
        convert<double>(track, x, y, count, to);
      } else if (source_->is_halved) {
        convert<std::int16_t>(track, x, y, count, to);
      } else {
        convert<std::uint8_t>(track, x, y, count, to);
      }
      if (track.step == 2) separate(woven_, words, words + stride, count);
    }
  }

  // The samples of a track as they are, until the next call for that buffer.
  template <class T>
  [[nodiscard]] T* load_row(const Track& track, int x, int y, int count, int buffer = 0) const {
    const Plane& plane = frame_->geometry->planes[track.plane];
    const std::size_t pixel_bytes = plane.row_bytes / (track.count / track.step);
    const std::byte* row = frame_->planes[track.plane].row(y < plane.height ? y : y - 1);
    track.load(row + (x * pixel_bytes), loaded_[buffer], count * track.step, {});
    return samples<T>(loaded_[buffer]);
  }

 private:
  template <class T>
  ACUTANCE_KERNEL void convert(const Track& track, int x, int y, int count,
                               std::int16_t* to) const {
    if (!source_->is_halved) {
      write_words(load_row<T>(track, x, y, count), to, count * track.step, scaling_);
    } else if constexpr (sizeof(T) > 1) {
      const int pixels = bounded(static_cast<int>(track.count / 2) - (2 * x), 1, 2 * count);
      const auto row = [&](int k) {
        T* loaded = load_row<T>(track, 2 * x, (2 * y) + k, pixels, k);
        T* end = loaded + (Index{2} * pixels);
        for_each<2>([&](int c) { end[c] = end[c - 2]; });
        return loaded;
      };
      write_halved_words(row(0), row(1), to, count, scaling_);
    }
  }

  ACUTANCE_KERNEL static void separate(const std::int16_t* woven, std::int16_t* first,
                                       std::int16_t* second, Index count) {
    for (Index i = 0; i < count; ++i) first[i] = woven[2 * i];
    for (Index i = 0; i < count; ++i) second[i] = woven[(2 * i) + 1];
  }

  const Source* source_;
  std::int16_t* woven_;
  std::byte* loaded_[2];
  const Observation* frame_ = nullptr;
  Scaling scaling_{};
};

}  // namespace acutance::ACUTANCE_TIER::automatic
