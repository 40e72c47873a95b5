// What the C API's opaque types hold, and how they are laid into the caller's memory.
#pragma once

#include <cstddef>
#include <cstdint>

#include "acutance.h"
#include "core/arena.h"
#include "core/plan.h"

struct acutance_plan {
  acutance::Plan plan;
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

inline bool is_aligned(const Plan& plan, const void* row) {
  return reinterpret_cast<std::uintptr_t>(row) % bytes_of(plan.format.sample) == 0;
}

}  // namespace acutance::api
