// What this build holds. A freestanding one is for a microcontroller.
#pragma once

#include <cstddef>

namespace acutance {

struct Rational;
struct Laplacian;
struct Mask;
struct Matched;

#ifdef ACUTANCE_FREESTANDING
inline constexpr bool kHasFloatingPoint = false;  // for samples; planning still uses doubles
inline constexpr std::size_t kAlignment = 8;
#else
inline constexpr bool kHasFloatingPoint = true;
// Of all memory given to the core: a cache line, and the widest vector.
inline constexpr std::size_t kAlignment = 64;
#endif

template <class Filter>
inline constexpr bool kIsBuilt = true;
#ifdef ACUTANCE_WITHOUT_RATIONAL
template <>
inline constexpr bool kIsBuilt<Rational> = false;
#endif
#ifdef ACUTANCE_WITHOUT_LAPLACIAN
template <>
inline constexpr bool kIsBuilt<Laplacian> = false;
#endif
#ifdef ACUTANCE_WITHOUT_GAUSSIAN
template <>
inline constexpr bool kIsBuilt<Mask> = false;
#endif
#ifdef ACUTANCE_WITHOUT_MATCHED
template <>
inline constexpr bool kIsBuilt<Matched> = false;
#endif

}  // namespace acutance
