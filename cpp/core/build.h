// What this build holds. A freestanding one is for a microcontroller.
#pragma once

#include <cstddef>
#include <string_view>

// The names of the filters that are left out, by choice or because they take floating point.
#ifndef ACUTANCE_WITHOUT
#define ACUTANCE_WITHOUT ""
#endif

namespace acutance {

#ifdef ACUTANCE_FREESTANDING
inline constexpr bool kHasFloatingPoint = false;  // for samples; planning still uses doubles
inline constexpr bool kReadsText = false;         // which would take 5 KB of code
inline constexpr std::size_t kAlignment = 8;
#else
inline constexpr bool kHasFloatingPoint = true;
inline constexpr bool kReadsText = true;
// Of all memory given to the core: a cache line, and the widest vector.
inline constexpr std::size_t kAlignment = 64;
#endif

template <class Settings>
inline constexpr bool kIsBuilt =
    std::string_view(ACUTANCE_WITHOUT).find(Settings::kName) == std::string_view::npos;

}  // namespace acutance
