// The instruction sets that the kernels are compiled for, and which of them this CPU runs.
#pragma once

#include <cstdint>

namespace acutance {

// Within one architecture, a later tier is faster. `avx512vbmi` also has VNNI, as all but one
// family of the CPUs with VBMI do. `neondot` has the dot products of ARMv8.2.
enum class Tier : std::uint8_t { scalar, sse4, avx2, avx512, avx512vbmi, neon, neondot };

inline constexpr Tier kTiers[] = {Tier::scalar,     Tier::sse4, Tier::avx2,   Tier::avx512,
                                  Tier::avx512vbmi, Tier::neon, Tier::neondot};

// The tier that one adds a few kernels to, and whose name users know it by.
constexpr Tier base_of(Tier tier) {
  if (tier == Tier::neondot) return Tier::neon;
  return tier == Tier::avx512vbmi ? Tier::avx512 : tier;
}

const char* name_of(Tier tier);

// Whether the tier is in this build, and both the CPU and the OS support it.
bool is_available(Tier tier);

Tier best_tier();

}  // namespace acutance
