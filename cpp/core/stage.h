// The three kinds of function that a row passes through, all chosen for one tier:
//
//   pixels --load--> samples --stage--> ... --stage--> result --store--> pixels
//
// Loads and stores know layouts and nothing of filters. Stages know one formula and nothing of
// layouts or borders.
#pragma once

#include <cstddef>
#include <cstdint>

namespace acutance {

// The rows of the picture that are read and written next. Stages fetch them into the cache as they
// go, so that memory and arithmetic work at once.
struct Upcoming {
  const std::byte* source;
  const std::byte* target;
  std::size_t sample_spacing;  // their bytes for each sample of the stage

  // One of three parts, for rows of so many samples.
  [[nodiscard]] Upcoming third(std::size_t which, std::size_t count) const {
    const std::size_t spacing = (sample_spacing + 2) / 3;
    const std::size_t start = which * count * sample_spacing / 3;
    return {source + start, target + start, spacing};
  }
};

// What a stage is given to make one row. Its input rows are padded with replicated borders, and
// may be read up to the end of their last block.
struct StageRows {
  const std::byte* const* input;  // input[0] is level with the output, input[-1] above it
  const std::byte* original;      // the loaded samples that are level with the output
  std::byte* output;
  std::size_t count;    // samples in the output row
  std::ptrdiff_t step;  // samples from one pixel to the next
  int y;                // of the output
  Upcoming upcoming;
  std::ptrdiff_t input_plane = 0;  // bytes from one plane to the next: see Stage::planes
  std::ptrdiff_t output_plane = 0;
  const std::byte* const* originals = nullptr;  // as `input`: see Step::original_radius
  const std::byte* state = nullptr;             // the filter's own part of the history
  int plane = 0;                                // of the picture
  const std::byte* beside = nullptr;            // see Enlargement::beside
};

// How far a stage reads around its output, in the pixels and rows of its input.
struct Radius {
  int across = 0;
  int down = 0;
};

// How long the rows are, in a step that enlarges.
enum class Span : std::uint8_t { input, doubled, output };

// A stage's output. For the next stage a row may hold several planes, each with its own borders.
// After those come `carried_bytes` for each sample, with no borders, laid out as the two like.
struct RowShape {
  std::size_t sample_bytes;
  int planes = 1;
  std::size_t carried_bytes = 0;
  std::uint8_t pixel_width = 1;   // so many of the picture's pixels make one of its own
  bool is_in_lane_order = false;  // words as widening leaves them: see `to_row_order`
  bool has_quads = false;         // bytes as `store_quads` leaves them, which is signed on NEON
  Span span = Span::input;
};

constexpr RowShape spanning(Span span, RowShape shape) {
  shape.span = span;
  return shape;
}

template <class T>
inline constexpr RowShape kReals{sizeof(T)};
inline constexpr RowShape kWords{sizeof(std::int16_t)};
inline constexpr RowShape kLaneWords{sizeof(std::int16_t), 1, 0, 1, true};

// A fixed-point stencil computes a whole-numbered correction, which has two uses.
enum class Finish : std::uint8_t {
  add,   // to the sample, giving a saturated byte
  keep,  // as a word, for a store that adds it to three channels
};

template <Finish kFinish>
inline constexpr RowShape kFinished = kFinish == Finish::add ? RowShape{1} : kLaneWords;

using RowFunction = void (*)(const StageRows& rows, const void* constants);

struct Stage {
  RowFunction run;
  const void* constants;
  Radius radius;
  RowShape output;
  int spacing = 1;  // it makes only every spacing-th row
  // Rows from the newest loaded one up to its output. A kernel gives only what it wants beyond
  // its radius, and the builder adds the rest.
  int lag = 0;
};

struct StoreRows {
  const std::byte* result;    // the last stage's output
  const std::byte* original;  // the loaded samples
  const std::byte* source;    // the pixels that those were loaded from; may equal `target`
  std::byte* target;
  std::size_t count;
  int peak;  // the largest integer sample
  const Upcoming* upcoming;
};

// Which samples of a row are filtered together.
enum class Pick : std::uint8_t {
  every,
  even,
  odd,
  three_of_four,  // all four are filtered, and the fourth is put back
  luma_of_three,
  luma_of_four,
  colour_of_three,  // two samples a pixel: the first and the third channel, less the second
  colour_of_four,
};

struct Track {
  std::uint8_t plane;
  Pick pick;
  // Whether its load and its store each fetch a third of the upcoming rows. Left to the stages,
  // three or four floats a pixel would come in a burst, and the memory then stand idle.
  bool shares_fetching;
  std::size_t count;  // samples in a row
  std::ptrdiff_t step;
  void (*load)(const std::byte* pixels, std::byte* samples, std::size_t count,
               const Upcoming& upcoming);
  void (*store)(const StoreRows& rows);  // null when the last stage writes the pixels itself
};

}  // namespace acutance
