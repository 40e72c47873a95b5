// The loops that every stage shares, so that a kernel is only its arithmetic.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/plan.h"
#include "simd/simd.h"

namespace acutance::ACUTANCE_TIER {

using Index = std::ptrdiff_t;

template <class T>
const T* samples(const std::byte* row) {
  return reinterpret_cast<const T*>(row);
}
template <class T>
T* samples(std::byte* row) {
  return reinterpret_cast<T*>(row);
}

#ifdef ACUTANCE_FOR_NEON
inline constexpr bool kIsArm = true;
#else
inline constexpr bool kIsArm = false;
#endif

inline void copy_row(const std::uint8_t* from, std::uint8_t* to, std::size_t bytes) {
#if defined(ACUTANCE_FOR_NEON) && defined(__aarch64__)
  // On most ARM cores the C library's copy goes through general registers.
  for (const std::uint8_t* end = from + (bytes - (bytes % 128)); from != end;) {
    for_each<2>([&](int) {
      __asm__("" : "+r"(from), "+r"(to));  // as in Walk
      vst1q_u8_x4(to, vld1q_u8_x4(from));
      from += 64;
      to += 64;
    });
  }
  bytes %= 128;
  if (bytes == 0) return;
#endif
  std::memcpy(to, from, bytes);
}

// Stores vector_at(i) along a row, and not one sample past its end: it may be the user's.
// With one call for the tail too, a kernel's arithmetic is compiled only once.
template <std::size_t kWidth, class T, class VectorAt>
void write_row(T* row, std::size_t count, VectorAt vector_at) {
  if constexpr (kWidth == 1) {
    for (std::size_t i = 0; i < count; ++i) store(row + i, vector_at(static_cast<Index>(i)));
  } else {
    const std::size_t last = (count - 1) / kWidth * kWidth;
    T tail[kWidth];
    for (std::size_t i = 0;; i += kWidth) {
      const auto vector = vector_at(static_cast<Index>(i));
      if (i == last) {
        store(count % kWidth == 0 ? row + last : tail, vector);
        break;
      }
      store(row + i, vector);
    }
    if (count % kWidth != 0) std::memcpy(row + last, tail, (count - last) * sizeof(T));
  }
}

// Fetches the part of the upcoming rows that lies under the block at sample `i`. ARM's small
// cores follow such streams by themselves, and write whole lines without reading them.
inline void fetch([[maybe_unused]] Upcoming rows, [[maybe_unused]] Index i,
                  [[maybe_unused]] std::size_t bytes) {
#ifdef ACUTANCE_GNU_EXTENSIONS
  constexpr std::size_t kCacheLine = 64;
  // As numbers, since the last may lie past a row's end.
  const auto fetch_row = [&](const std::byte* row) {
    const std::uintptr_t start = reinterpret_cast<std::uintptr_t>(row) + (i * rows.sample_spacing);
    for (std::size_t at = 0; kLanes > 1 && !kIsArm && at < bytes; at += kCacheLine) {
      __builtin_prefetch(reinterpret_cast<const void*>(start + at));  // NOLINT(*-no-int-to-ptr)
    }
  };
  fetch_row(rows.source);
  fetch_row(rows.target);
#endif
}

template <class T, class VectorAt>
void write_reals(const StageRows& rows, VectorAt vector_at) {
  const Upcoming upcoming = rows.upcoming;
  write_row<kRealLanes<T>>(samples<T>(rows.output), rows.count, [&](Index i) {
    fetch(upcoming, i, sizeof(Real<T>));
    return vector_at(i);
  });
}

// Calls run(step), with a constant for one channel: a kernel with many taps then needs no register
// for each one's address.
template <class Run>
void with_step(const StageRows& rows, Run run) {
  if (kLanes > 1 && rows.step == 1) {
    run(Index{1});
  } else {
    run(rows.step);
  }
}

// For a stage that writes scratch rows itself.
template <std::size_t kWidth, class Visit>
void for_blocks(const StageRows& rows, Visit visit) {
  const std::size_t count = rows.count;
  for (std::size_t i = 0; i < count; i += kWidth) visit(static_cast<Index>(i));
}

// Whole blocks of words, for scratch rows only.
template <class VectorAt>
void write_blocks(const StageRows& rows, VectorAt vector_at) {
  auto* row = samples<std::int16_t>(rows.output);
  for_blocks<kLanes>(rows, [&](Index i) { store_block(row + i, vector_at(i)); });
}

// correction_at(i, x) gets the original samples at i.
template <Finish kFinish, class CorrectionAt>
void write_corrected(const StageRows& rows, CorrectionAt correction_at) {
  const auto* original = samples<std::uint8_t>(rows.original);
  const Upcoming upcoming = rows.upcoming;
  if constexpr (kFinish == Finish::keep) {
    write_blocks(rows, [&](Index i) {
      fetch(upcoming, i, 4 * kLanes);
      return correction_at(i, load(original + i));
    });
  } else {
    write_row<kLanes>(samples<std::uint8_t>(rows.output), rows.count, [&](Index i) {
      fetch(upcoming, i, kLanes);
      const U8 x = load(original + i);
      return add_saturated(x, correction_at(i, x));
    });
  }
}

}  // namespace acutance::ACUTANCE_TIER
