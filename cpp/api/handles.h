// What the C API's opaque types hold, and how they are laid into the caller's memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "acutance.h"
#include "core/arena.h"
#include "core/history.h"
#include "core/plan.h"

struct acutance_plan {
  acutance::Plan plan;
};

struct acutance_history {
  acutance::History history;
};

namespace acutance::api {

// The caller's memory, from its first aligned byte.
inline Arena arena_in(void* memory, std::size_t size) {
  const auto address = reinterpret_cast<std::uintptr_t>(memory);
  const std::size_t skipped = round_up(address, kAlignment) - address;
  if (memory == nullptr || size < skipped) return {};
  return {static_cast<std::byte*>(memory) + skipped, size - skipped};
}

// What the caller must give, wherever it starts.
inline std::size_t size_for(const Arena& measured) { return measured.used() + kAlignment - 1; }

// So much of the caller's memory, cleared; or null. Zeros cannot be slow denormals in the lanes
// past the end of a row.
inline std::byte* cleared(void* memory, std::size_t size, std::size_t needed) {
  std::byte* start = arena_in(memory, size).take(needed, kAlignment);
  if (start != nullptr) std::memset(start, 0, needed);
  return start;
}

// Whether parts of a frame can be run from what the history, which may be null, has observed.
inline acutance_status readiness(const Plan& plan, const acutance_history* history) {
  if (Sweep(plan.first_step).next()) return ACUTANCE_NEEDS_FRAME;
  if (history == nullptr) return plan.state_bytes == 0 ? ACUTANCE_OK : ACUTANCE_NEEDS_FRAME;
  if (!history->history.serves(plan)) return ACUTANCE_BAD_HISTORY;
  return history->history.is_ready_for(plan) ? ACUTANCE_OK : ACUTANCE_NEEDS_FRAME;
}

inline bool is_aligned(const Plan& plan, const void* row) {
  return reinterpret_cast<std::uintptr_t>(row) % bytes_of(plan.input.format.sample) == 0;
}

inline bool can_hold(const Plan& plan, const Plane& plane, const void* top, std::ptrdiff_t stride) {
  const auto step = static_cast<std::size_t>(stride);
  const std::size_t distance = stride < 0 ? 0 - step : step;
  if (top == nullptr || !is_aligned(plan, top)) return false;
  return plane.height == 1 ||
         (distance >= plane.row_bytes && distance % bytes_of(plan.input.format.sample) == 0);
}

// A target that is its source must have that one's stride, and its size.
inline bool can_take(const Plan& plan, int index, SourcePlane source, TargetPlane target) {
  const Plane& plane = plan.output().planes[index];
  if (!can_hold(plan, plane, target.top, target.stride)) return false;
  if (source.top != target.top) return true;
  return !plan.enlarges() && (plane.height == 1 || source.stride == target.stride);
}

}  // namespace acutance::api
