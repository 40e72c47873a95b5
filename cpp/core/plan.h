// A plan: everything that can be decided once for a format and a chain of filters.
//
// It never changes, so any number of threads may run it at once. What changes is in the scratch,
// for the length of a call, and in the history, for the length of a video.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/filters.h"
#include "core/format.h"
#include "core/stage.h"
#include "core/tier.h"

namespace acutance {

enum class Status : std::uint8_t {
  ok,
  bad_format,
  bad_filter,
  tier_unavailable,
  not_in_build,
  no_memory
};

const char* describe(Status status);

// The number type of the samples between load and store.
enum class Arithmetic : std::uint8_t { fixed, f32, f64 };

class LinearLight;
struct Step;

// What a filter has found out about the camera, in pixels and in 8-bit code values.
struct Measured {
  double blur = 0;
  double noise = 0;
  bool is_pixel_art = false;  // found only where the picture is enlarged
};

// Calls task(work, i) for each i below `count`, on up to `threads` threads, and waits for them.
struct Runner {
  using Task = void (*)(void* work, std::int32_t index);

  void (*run)(void* pool, std::int32_t threads, std::int32_t count, Task task, void* work);
  void* pool;
};

struct Observation {
  const Geometry* geometry;
  const Step* step;
  const SourcePlane* planes;  // the frame as it comes to the step
  std::byte* state;           // zeros at the start of a video
  std::byte* references;      // for pixels; what is there counts only if `state` says so
  std::byte* scratch;         // the shared part, and then each thread's
  int threads;
  Runner runner;  // only for more than one
};

// How a filter that remembers looks at each frame, before any of its rows is filtered.
struct Observer {
  Measured (*observe)(const Observation& frame, const void* constants);
  const void* constants;
  std::size_t state_bytes;      // the same at all of the filter's settings, which may change
  std::size_t reference_bytes;  // the same again, or none
  std::size_t shared_bytes;     // of scratch; both are multiples of the alignment
  std::size_t thread_bytes;
};

// One for each plane; packed YUV has two on its one plane, for luma and chroma.
inline constexpr int kMaxTracks = 3;

// Where the samples of an output lie among those of its input, along one axis.
struct Mapping {
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double position(int output) const;
  // The input at that position, or the one before it. The first may be -1.
  [[nodiscard]] int index(int output) const;
};

// For a step whose output is larger than its input. Its last stage runs once for each output row,
// level with that row's `index`.
struct Enlargement {
  Geometry output;
  Mapping rows[kMaxPlanes];
  std::size_t counts[kMaxTracks];  // the samples in a row of each track
  // Null, or a step with other stages and the same delay, which takes the same input to the same
  // output. It writes each row second, and sees the result of this step's first track.
  const Step* beside;
};

// From pixels to pixels. A filter of a chain is one step, or several.
struct Step {
  const Step* next = nullptr;
  const Geometry* input = nullptr;
  const Enlargement* enlargement = nullptr;
  Track tracks[kMaxTracks] = {};
  std::uint8_t track_count = 0;  // a plane with none is copied
  std::uint8_t stage_count = 0;
  Arithmetic arithmetic = Arithmetic::fixed;
  std::size_t block_samples = 0;  // that every stage steps by
  std::size_t loaded_bytes = 0;   // of one sample after the load
  const Stage* stages = nullptr;
  int delay = 0;            // output row y can be made once input row y + delay has come
  int original_radius = 0;  // of the loaded samples that stages at its delay read
  int overhang = 0;         // rows between stages reach so far past the top and the bottom

  // Null, or the same for all steps of one filter. Its tracks then load and store rows of floats.
  const LinearLight* light = nullptr;

  const Observer* observer = nullptr;
  std::size_t state_at = 0;  // where in the history its filter's own part starts
  std::size_t reference_at = 0;
  // Null, or whether the step would change nothing in this frame, and so may be skipped.
  bool (*is_resting)(const std::byte* state) = nullptr;

  [[nodiscard]] const Geometry& output() const;
  [[nodiscard]] const Step* beside() const;
};

struct Plan {
  Geometry input;
  Tier tier;
  const Step* first_step;
  std::size_t state_bytes;  // of all its observers
  std::size_t reference_bytes;

  [[nodiscard]] const Geometry& output() const;
  // Then a frame cannot be filtered in place.
  [[nodiscard]] bool enlarges() const;
  // For the sweeps before one that enlarges to write to. It sets none if there are no such sweeps.
  void take_frame_between(Arena& memory, TargetPlane* planes) const;
};

// Steps that go over the rows together. An observer needs its whole frame first, so each one
// starts a new sweep. Only the last sweep may change the size.
struct Sweep {
  const Step* first = nullptr;
  const Step* end = nullptr;

  Sweep() = default;
  explicit Sweep(const Step* first_step);

  explicit operator bool() const { return first != nullptr; }
  [[nodiscard]] Sweep next() const { return Sweep(end); }
  // The sum over the steps that filter this plane, in rows. That of an enlarged step counts in
  // full.
  [[nodiscard]] int delay(int plane) const;
};

// So many tracks lie on the plane: the step's own, and those beside it.
int tracks_on(const Step& step, int plane);

// Builds a plan, whose tables live in `memory`, one filter of the chain at a time.
class Planner {
 public:
  Planner(const Format& format, Tier tier, Arena& memory, Plan& plan);

  void add(const Filter& filter);

  // The first fault. After `no_memory`, `memory.used()` is the size that the plan needs.
  [[nodiscard]] Status status() const;

  // For the builder. Both give the step its input; the second leaves it out of the plan's order.
  void append(const Step& step);
  Step* keep(const Step& step);
  Geometry output{};  // of the steps so far

  [[nodiscard]] Plan& plan() const { return *plan_; }
  [[nodiscard]] Arena& memory() const { return *memory_; }

 private:
  Plan* plan_;
  Arena* memory_;
  Step* last_ = nullptr;
  int steps_ = 0;
  std::size_t state_at_ = 0;
  Status status_ = Status::ok;
};

}  // namespace acutance
