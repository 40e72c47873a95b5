// The few things that a test needs: registration, a check, and seeded random numbers.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/tier.h"

namespace acutance::test {

// Define one at namespace scope to add a test.
struct Test {
  Test(const char* name, void (*body)()) noexcept;

  const char* name;
  void (*body)();
  const Test* next;
};

inline void check(bool holds, const std::string& otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

// The tiers under test; scalar is the first.
const std::vector<Tier>& tiers();

// SplitMix64: unlike the standard distributions, the same on every platform.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
  }
  int below(int bound) { return static_cast<int>(next() % static_cast<std::uint64_t>(bound)); }

 private:
  std::uint64_t state_;
};

}  // namespace acutance::test
