// A step that enlarges channels by resampling alone, each from its own site.
#pragma once

#include <cstddef>

#include "kernels/resampling.h"

namespace acutance::ACUTANCE_TIER::resampling {

struct PlainOptions {
  Kernel kernel = Kernel::catmull_rom;
  Part part = Part::all;
  int delay = 0;  // that it is to have at least
  // Whether the row beside it has a change for each pixel's luma, as floats.
  bool adds_change = false;
  // Null, or whether this frame's samples are to be repeated instead.
  bool (*is_pixel_art)(const std::byte* state) = nullptr;
};

template <class T>
struct Plain {
  PlainOptions options;
  Resampler<T> luma;  // or all of grey and RGB
  Resampler<T> chroma;
  bool is_yuv;

  [[nodiscard]] bool is_chroma(const StageRows& rows) const {
    return is_yuv && (rows.plane > 0 || rows.step > 1);
  }
  [[nodiscard]] const Resampler<T>& resampler_for(const StageRows& rows) const {
    return is_chroma(rows) ? chroma : luma;
  }
  [[nodiscard]] bool is_nearest(const StageRows& rows) const {
    return options.is_pixel_art != nullptr && options.is_pixel_art(rows.state);
  }
};

template <class T>
void plain_across_row(const StageRows& rows, const void* constants) {
  const auto& plain = constants_of<Plain<T>>(constants);
  resample_across(rows, plain.resampler_for(rows), plain.is_nearest(rows));
}

template <class T, int kChannels>
ACUTANCE_KERNEL void add_change(const float* __restrict changes, T* __restrict row,
                                std::size_t count) {
  for (std::size_t x = 0; x < count / kChannels; ++x) {
    for (std::size_t c = 0; c < kChannels && c < 3; ++c) row[(x * kChannels) + c] += changes[x];
  }
}

template <class T>
void plain_down_row(const StageRows& rows, const void* constants) {
  const auto& plain = constants_of<Plain<T>>(constants);
  resample_down(rows, plain.resampler_for(rows), plain.is_nearest(rows));
  if (!plain.options.adds_change || plain.is_chroma(rows)) return;
  const auto with_colour = rows.step == 3 ? add_change<T, 3> : add_change<T, 4>;
  (rows.step == 1 ? add_change<T, 1> : with_colour)(samples<float>(rows.beside),
                                                    samples<T>(rows.output), rows.count);
}

struct Extent {
  int width, height;
};

inline Extent chroma_of(const Geometry& geometry) {
  const Track track = step_for(geometry.format, Part::colour).tracks[0];
  return {static_cast<int>(track.count / track.step), geometry.planes[track.plane].height};
}

inline bool is_yuv(const Format& format) { return format.layout > Layout::rgba; }

// Chroma has the luma's scale, though at an odd size it reaches further.
struct Mappings {
  Mapping across, down;

  Mappings(const Format& input, const Bicubic& size, bool is_chroma) {
    const bool is_centred = is_yuv(input) && !is_chroma;
    const bool shares_rows = input.layout == Layout::yuyv || input.layout == Layout::uyvy;
    across = mapping_between(input.width, size.width, is_centred ? 0.5 : size.site_across);
    down = mapping_between(input.height, size.height,
                           is_centred || shares_rows ? 0.5 : size.site_down);
  }
};

ACUTANCE_PLANNING inline Enlargement enlargement_to(const Bicubic& size, const Format& input) {
  Format output = input;
  output.width = size.width;
  output.height = size.height;
  const Mapping chroma = Mappings(input, size, true).down;
  return {geometry_of(output), {Mappings(input, size, false).down, chroma, chroma}, {}, nullptr};
}

// Starts the step, and gives it two stages for the caller to finish it with.
ACUTANCE_PLANNING inline void start_plain_step(const Bicubic& size, const PlainOptions& options,
                                               Stage (&stages)[2], Builder& builder) {
  const Format& input = builder.format();
  const Enlargement enlargement = enlargement_to(size, input);
  builder.start_enlarging(options.part, enlargement);
  builder.in_floating_point(8, [&](auto type) {
    using T = typename decltype(type)::type;
    const auto between = [&](Extent from, Extent to, bool is_chroma) {
      const Mappings own(input, size, is_chroma);
      return Resampler<T>{axis_for<T>(own.across, from.width, to.width, options.kernel, builder),
                          axis_for<T>(own.down, from.height, to.height, options.kernel, builder),
                          own.down, 1};
    };
    Plain<T> plain{options,
                   between({input.width, input.height}, {size.width, size.height}, false),
                   {},
                   is_yuv(input)};
    if (plain.is_yuv) {
      plain.chroma = between(chroma_of(builder.geometry()), chroma_of(enlargement.output), true);
    }
    const Plain<T>* kept = builder.keep(plain);
    const int radius = plain.luma.down.taps / 2;
    constexpr RowShape kWide = spanning(Span::output, kReals<T>);
    stages[0] = {
        plain_across_row<T>, kept,
        Radius{plain.luma.across.span() / 2, bounded(options.delay - radius, 0, options.delay)},
        kWide};
    // Its border is room for what the first writes past the end.
    stages[1] = {plain_down_row<T>, kept, Radius{1, radius}, kWide};
  });
}

}  // namespace acutance::ACUTANCE_TIER::resampling
