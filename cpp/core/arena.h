// Hands out pieces of the caller's memory, so that the core needs no heap.
#pragma once

#include <cstddef>

namespace acutance {

// The alignment of all memory given to the core: a cache line, and the widest vector.
inline constexpr std::size_t kAlignment = 64;

class Arena {
 public:
  // An arena without memory only measures: `take` returns null, and `used` the size needed.
  Arena() = default;
  Arena(std::byte* memory, std::size_t size) : memory_(memory), size_(size) {}

  // Null when the piece does not fit.
  std::byte* take(std::size_t bytes, std::size_t alignment);

  [[nodiscard]] std::size_t used() const { return used_; }
  [[nodiscard]] bool fits() const { return used_ <= size_; }

 private:
  std::byte* memory_ = nullptr;
  std::size_t size_ = 0;
  std::size_t used_ = 0;
};

std::size_t round_up(std::size_t value, std::size_t multiple);

}  // namespace acutance
