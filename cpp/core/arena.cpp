#include "core/arena.h"

#include <cassert>
#include <cstdint>

namespace acutance {
namespace {

constexpr std::size_t kTooMuch = SIZE_MAX / 2;

}  // namespace

std::size_t round_up(std::size_t value, std::size_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

std::size_t saturated_sum(std::size_t a, std::size_t b) {
  return a >= kTooMuch || b >= kTooMuch - a ? kTooMuch : a + b;
}

std::size_t saturated_product(std::size_t a, std::size_t b) {
  return a == 0 || b <= kTooMuch / a ? a * b : kTooMuch;
}

std::byte* Arena::take(std::size_t bytes, std::size_t alignment) {
  assert(reinterpret_cast<std::uintptr_t>(memory_) % alignment == 0);
  const std::size_t start = round_up(used_, alignment);
  used_ = saturated_sum(start, bytes);
  return memory_ != nullptr && fits() ? memory_ + start : nullptr;
}

std::byte* Arena::take_each(std::size_t count, std::size_t bytes) {
  return take(saturated_product(count, bytes), kAlignment);
}

}  // namespace acutance
