// A plan: everything that can be decided once for a format and a stencil.
//
// A row passes through three kinds of function, all chosen for one tier:
//
//   pixels --load--> samples --stage--> ... --stage--> result --store--> pixels
//
// Loads and stores know layouts and nothing of stencils. Stages know one formula and nothing of
// layouts or borders. A plan never changes, so any number of threads may run it at once.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/format.h"
#include "core/stencil.h"
#include "core/tier.h"

namespace acutance {

enum class Status : std::uint8_t {
  ok,
  bad_format,
  bad_stencil,
  tier_unavailable,
  not_in_build,
  no_memory
};

const char* describe(Status status);

// The number type of the samples between load and store.
enum class Arithmetic : std::uint8_t { fixed, f32, f64 };

// The rows of the picture that are read and written next. Stages fetch them into the cache as they
// go, so that memory and arithmetic work at once.
struct Upcoming {
  const std::byte* source;
  const std::byte* target;
  std::size_t sample_spacing;  // their bytes for each sample of the stage
};

// What a stage is given to make one row. Its input rows are padded with replicated borders, and
// may be read up to the end of their last block.
struct StageRows {
  const std::byte* const* input;  // input[0] is level with the output, input[-1] above it
  const std::byte* original;      // the loaded samples that are level with the output
  std::byte* output;
  std::size_t count;    // samples in a row
  std::ptrdiff_t step;  // samples from one pixel to the next
  int y;                // of the output
  Upcoming upcoming;
  std::ptrdiff_t input_plane = 0;  // bytes from one plane to the next: see Stage::planes
  std::ptrdiff_t output_plane = 0;
};

struct Stage {
  void (*run)(const StageRows& rows, const void* constants);
  const void* constants;
  int reach;                 // pixels read to either side
  int radius;                // rows read above and below
  std::size_t output_bytes;  // of one sample
  // For the next stage, an output row may hold several planes, each with its own borders. After
  // those come `carried_bytes` for each sample, with no borders, laid out as the two stages like.
  int planes = 1;
  std::size_t carried_bytes = 0;
};

struct StoreRows {
  const std::byte* result;    // the last stage's output
  const std::byte* original;  // the loaded samples
  const std::byte* source;    // the pixels that those were loaded from; may equal `target`
  std::byte* target;
  std::size_t count;
  int peak;  // the largest integer sample
};

// Which samples of a row are filtered together.
enum class Pick : std::uint8_t {
  every,
  even,
  odd,
  three_of_four,  // all four are filtered, and the fourth is put back
  luma_of_three,
  luma_of_four,
};

struct Track {
  Pick pick;
  std::size_t count;
  std::ptrdiff_t step;
  void (*load)(const std::byte* pixels, std::byte* samples, std::size_t count);
  void (*store)(const StoreRows& rows);  // null when the last stage writes the pixels itself
};

// Packed YUV with all its channels filtered has two tracks: luma and chroma.
inline constexpr int kMaxTracks = 2;

struct Plane {
  int height;
  std::size_t row_bytes;
  int track_count;  // none: the plane is copied
  Track tracks[kMaxTracks];
};

struct Plan {
  Format format;
  int peak;  // the sample value of white
  int plane_count;
  Plane planes[kMaxPlanes];

  Tier tier;
  Arithmetic arithmetic;
  std::size_t vector_bytes;
  std::size_t block_samples;  // that every stage steps by
  std::size_t loaded_bytes;   // of one sample after the load
  const Stage* stages;
  int stage_count;
  int delay;  // output row y can be made once input row y + delay has come
  // Between stages only every spacing-th row is made, and the radius of each stage but the first
  // counts those rows. They reach `overhang` rows past the top and the bottom, and then replicate.
  int spacing = 1;
  int overhang;
};

// Builds `plan`, whose tables live in `memory`. After `no_memory`, `memory.used()` is the size
// that it needs.
Status make_plan(const Format& format, const Stencil& stencil, Tier tier, Arena& memory,
                 Plan& plan);

}  // namespace acutance
