// Between luma's samples and Auto's words. T is the type of the loaded samples.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "kernels/auto/learnt.h"
#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

struct Scaling {
  double words_to_a_sample;
  double strength;
};

inline I16 words_of(U8 bytes) { return widen<6>(bytes) + splat(kBlackWord); }

// NaN counts as darker than black.
template <class T>
std::int16_t word_of(T sample, T scale) {
  return to_sample<std::int16_t>((sample * scale) + kBlackWord, 32767);
}

// In whole blocks.
template <class T>
void write_words(const T* from, std::int16_t* to, std::size_t count,
                 [[maybe_unused]] const void* constants) {
  if constexpr (std::is_integral_v<T>) {
    for (std::size_t i = 0; i < count; i += kLanes) {
      store_block(to + i, to_row_order(words_of(load(from + i))));
    }
  } else {
    const auto scale = static_cast<T>(constants_of<Scaling>(constants).words_to_a_sample);
    for (std::size_t i = 0; i < count; ++i) to[i] = word_of(from[i], scale);
  }
}

template <class T>
ACUTANCE_KERNEL void words_row(const StageRows& rows, const void* constants) {
  write_words(samples<T>(rows.input[0]), samples<std::int16_t>(rows.output), rows.count, constants);
}

// Two rows of words are two planes of pairs, and so 2x2 blocks. An odd width takes in its border.
template <class T>
ACUTANCE_KERNEL void fold_row(const StageRows& rows, const void* constants) {
  const std::size_t count = rows.count + (rows.count % 2);
  write_words(samples<T>(rows.input[0]), samples<std::int16_t>(rows.output), count, constants);
  write_words(samples<T>(rows.input[1]), samples<std::int16_t>(rows.output + rows.output_plane),
              count, constants);
}

inline void unfold_row(const StageRows& rows, const void* /*constants*/) {
  std::memcpy(rows.output, rows.input[0] + (rows.y % 2 * rows.input_plane),
              rows.count * sizeof(std::int16_t));
}

// Only the change comes from the words, so deep samples keep their own last bits.
template <class T>
void add_changes(const T* original, const std::int16_t* words, T scale, T gain, T* result,
                 std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    result[i] = original[i] + (gain * static_cast<T>(words[i] - word_of(original[i], scale)));
  }
}

template <class T>
ACUTANCE_KERNEL void change_reals_row(const StageRows& rows, const void* constants) {
  const auto& scaling = constants_of<Scaling>(constants);
  const auto scale = static_cast<T>(scaling.words_to_a_sample);
  const auto gain = static_cast<T>(scaling.strength / scaling.words_to_a_sample);
  add_changes(samples<T>(rows.original), samples<std::int16_t>(rows.input[0]), scale, gain,
              samples<T>(rows.output), rows.count);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
