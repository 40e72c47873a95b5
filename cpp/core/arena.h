// Hands out pieces of the caller's memory, so that the core needs no heap.
#pragma once

#include <cstddef>

#include "core/build.h"

namespace acutance {

class Arena {
 public:
  // An arena without memory only measures: `take` returns null, and `used` the size needed.
  Arena() = default;
  Arena(std::byte* memory, std::size_t size) : memory_(memory), size_(size) {}

  // Null when the piece does not fit.
  std::byte* take(std::size_t bytes, std::size_t alignment);
  // So many rows, whose total may be past what a size can hold.
  std::byte* take_each(std::size_t count, std::size_t bytes);
  // Room for so many objects, which the caller then constructs.
  template <class T>
  T* take_for(int count) {
    return reinterpret_cast<T*>(take(static_cast<std::size_t>(count) * sizeof(T), alignof(T)));
  }

  [[nodiscard]] std::size_t used() const { return used_; }
  [[nodiscard]] bool fits() const { return used_ <= size_; }

 private:
  std::byte* memory_ = nullptr;
  std::size_t size_ = 0;
  std::size_t used_ = 0;
};

std::size_t round_up(std::size_t value, std::size_t multiple);
// These stick at a size that no allocator grants, where a 32-bit total would wrap around.
std::size_t saturated_sum(std::size_t a, std::size_t b);
std::size_t saturated_product(std::size_t a, std::size_t b);

}  // namespace acutance
