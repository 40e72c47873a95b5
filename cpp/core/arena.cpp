#include "core/arena.h"

#include <cstdint>

namespace acutance {

std::size_t round_up(std::size_t value, std::size_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

std::byte* Arena::take(std::size_t bytes, std::size_t alignment) {
  // Sticks at a size that no allocator grants, where a 32-bit total would wrap around.
  constexpr std::size_t kTooMuch = SIZE_MAX / 2;
  const std::size_t start = round_up(used_, alignment);
  used_ = start >= kTooMuch || bytes >= kTooMuch - start ? kTooMuch : start + bytes;
  return memory_ != nullptr && fits() ? memory_ + start : nullptr;
}

std::byte* Arena::take_each(std::size_t count, std::size_t bytes) {
  return take(count == 0 || bytes <= SIZE_MAX / count ? count * bytes : SIZE_MAX, kAlignment);
}

}  // namespace acutance
