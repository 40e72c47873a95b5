// What a history keeps of earlier frames: their running average, for the luma and for the colour.
//
// That takes two bytes a sample at every depth, and up to 0.65 more for the rest.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/auto/common.h"
#include "kernels/auto/reader.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Pixels to a side of a square, which shares one weight.
inline constexpr int kSquare = 4;
// Noise depends on the light, so it is measured for so many tones.
inline constexpr int kTones = 8;

// The two channels of colour lie side by side in one row, so that every layout is treated alike.
struct Extent {
  int channels = 0;
  int channel_width = 0;  // in whole squares
  int height = 0;

  Extent() = default;
  explicit Extent(const Source& source)
      : channels(source.channels),
        channel_width(static_cast<int>(round_up(source.width, kSquare))),
        height(source.height) {}

  [[nodiscard]] Index width() const { return Index{channels} * channel_width; }
  [[nodiscard]] Index columns() const { return width() / kSquare; }
  [[nodiscard]] int rows() const { return (height + kSquare - 1) / kSquare; }
  [[nodiscard]] int probes() const { return bounded((height + 9) / 10, 0, 40); }
  [[nodiscard]] int probed_row(int probe) const {
    return static_cast<int>(share_start(height, (2 * probe) + 1, 2 * probes()));
  }
  [[nodiscard]] float words_to_a_code() const {
    return static_cast<float>(channels == 1 ? kWordsToACode : kColourWordsToACode);
  }
};

// A whole row, padded to whole squares.
inline void read_row(const Reader& reader, const Source& source, int y, std::int16_t* words) {
  const Extent extent(source);
  reader.read(0, y, source.width, words, extent.channel_width);
  for (int c = 0; c < extent.channels; ++c, words += extent.channel_width) {
    for (int x = source.width; x < extent.channel_width; ++x) words[x] = words[source.width - 1];
  }
}

struct Reference {
  Extent extent;
  std::int16_t* average;
  std::int16_t* weights;    // of the past in each square, with 15 fraction bits
  std::int16_t* checksums;  // of each square of the last frame
  std::int16_t* probes;     // a few rows of the last frame, as it came; each followed by its trend
  bool has_frame;           // whether those four hold the last frame
  bool is_repeat;           // whether that was the one before it again
  float restless;           // see kalman.h
  float usual_noise;        // see noise.h
  float usual_change;
  float change_by_tone[kTones];

  void lay_out(const Source& source, Arena& memory) {
    extent = Extent(source);
    average = take<std::int16_t>(memory, extent.height, extent.width());
    weights = take<std::int16_t>(memory, extent.rows(), extent.columns());
    checksums = take<std::int16_t>(memory, extent.rows(), extent.columns());
    probes = take<std::int16_t>(memory, extent.probes(), 2 * extent.width());
  }

  [[nodiscard]] std::int16_t* average_row(int y) const { return average + (y * extent.width()); }
  [[nodiscard]] std::int16_t* weights_row(int row) const {
    return weights + (row * extent.columns());
  }
  [[nodiscard]] std::int16_t* checksums_row(int row) const {
    return checksums + (row * extent.columns());
  }
};

struct References {
  Reference luma;
  Reference colour;
  float* noise_removed;  // its share, at each corner of the cells

  // Returns the bytes that they take. The memory is null while that is only being measured.
  std::size_t lay_out(const Source& luma_source, const Source& colour_source, std::byte* memory,
                      std::size_t size) {
    Arena arena(memory, size);
    luma.lay_out(luma_source, arena);
    colour.lay_out(colour_source, arena);
    return arena.used();
  }
};

}  // namespace acutance::ACUTANCE_TIER::automatic
