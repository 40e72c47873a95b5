// What a history keeps of earlier frames: their running average, for the luma and for the colour.
//
// That takes two bytes a sample at every depth, and half a byte more for the weights and probes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/layout.h"
#include "core/plan.h"
#include "kernels/rows.h"
#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Pixels to a side of a square, which shares one weight.
inline constexpr int kSquare = 4;
// Noise depends on the light, so it is measured for so many tones.
inline constexpr int kTones = 8;
// A run of so many words may be read from any word of a row.
inline constexpr std::size_t kSlack = 64;

template <class T>
T* take(Arena& memory, std::size_t rows, std::size_t count) {
  const std::size_t all = saturated_sum(saturated_product(rows, count), kSlack);
  return samples<T>(memory.take(saturated_product(all, sizeof(T)), kAlignment));
}

// The two channels of colour lie side by side in one row, so that every layout is treated alike.
struct Extent {
  int channels = 0;
  int channel_width = 0;  // in whole squares
  int height = 0;

  Extent() = default;
  Extent(const Geometry& geometry, Part part) {
    const Step step = step_for(geometry.format, part);
    if (step.track_count == 0) return;
    const Track& track = step.tracks[0];
    channels = step.track_count * static_cast<int>(track.step);
    channel_width = static_cast<int>(round_up(track.count / track.step, kSquare));
    height = geometry.planes[track.plane].height;
  }

  [[nodiscard]] Index width() const { return Index{channels} * channel_width; }
  [[nodiscard]] Index columns() const { return width() / kSquare; }
  [[nodiscard]] int rows() const { return (height + kSquare - 1) / kSquare; }
  [[nodiscard]] int probes() const { return bounded((height + 9) / 10, 0, 40); }
  [[nodiscard]] int probed_row(int probe) const {
    return static_cast<int>(std::int64_t{height} * ((2 * probe) + 1) / 2 / probes());
  }
};

struct Kept {
  Extent extent;
  std::int16_t* average;
  std::int16_t* weights;  // of the past in each square, with 15 fraction bits
  std::int16_t* probes;   // a few rows of the last frame, as it came; each followed by its trend
  bool has_frame;         // whether those three hold the last frame
  float restless;         // see gate.h
  float usual_jitter;     // see jitter.h
  float usual_change;
  float change_by_tone[kTones];

  void lay_out(const Geometry& geometry, Part part, Arena& memory) {
    extent = Extent(geometry, part);
    average = take<std::int16_t>(memory, extent.height, extent.width());
    weights = take<std::int16_t>(memory, extent.rows(), extent.columns());
    probes = take<std::int16_t>(memory, extent.probes(), 2 * extent.width());
  }

  [[nodiscard]] std::int16_t* average_row(int y) const { return average + (y * extent.width()); }
  [[nodiscard]] std::int16_t* weights_row(int row) const {
    return weights + (row * extent.columns());
  }
};

struct Earlier {
  Kept luma;
  Kept colour;

  // Returns the bytes that they take. The memory is null while that is only being measured.
  std::size_t lay_out(const Geometry& geometry, std::byte* memory, std::size_t size) {
    Arena arena(memory, size);
    luma.lay_out(geometry, Part::luma, arena);
    colour.lay_out(geometry, Part::colour, arena);
    return arena.used();
  }
};

}  // namespace acutance::ACUTANCE_TIER::automatic
