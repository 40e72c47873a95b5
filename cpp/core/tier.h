// The instruction sets that the kernels are compiled for, and which of them this CPU runs.
#pragma once

#include <cstdint>

namespace acutance {

// Within one architecture, a later tier is faster. `avx512vbmi` also has VNNI, as all but one
// family of the CPUs with VBMI do.
enum class Tier : std::uint8_t { scalar, sse4, avx2, avx512, avx512vbmi, neon };

inline constexpr Tier kTiers[] = {Tier::scalar, Tier::sse4,       Tier::avx2,
                                  Tier::avx512, Tier::avx512vbmi, Tier::neon};

const char* name_of(Tier tier);

// Whether the tier is in this build, and both the CPU and the OS support it.
bool is_available(Tier tier);

Tier best_tier();

}  // namespace acutance
