// Loads the blocks of a row in turn. Ask once for each, in order.
//
// x86 adds an index for free. AArch64 loads several registers and steps a pointer in one
// instruction, but left alone the compiler would work out each address from an index there too.
#pragma once

#include <cstddef>
#include <cstdint>

namespace acutance::ACUTANCE_TIER {

template <class T>
class Walk {
 public:
  Walk() = default;
  explicit Walk(const T* row) : at_(row) {}

  auto operator()([[maybe_unused]] std::ptrdiff_t i) {
#if defined(ACUTANCE_FOR_NEON) && defined(__aarch64__)
    const T* here = at_;
    __asm__("" : "+r"(here));
    at_ = here + kLanes;
    if constexpr (sizeof(T) == 1) return load_at_once(here);
    if constexpr (sizeof(T) == 2) return load_block(here);
#else
    if constexpr (sizeof(T) == 1) return load(at_ + i);
    if constexpr (sizeof(T) == 2) return load_block(at_ + i);
#endif
  }

 private:
  const T* at_ = nullptr;
};

}  // namespace acutance::ACUTANCE_TIER
