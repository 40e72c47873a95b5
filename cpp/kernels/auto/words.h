// Between a picture's samples and the words that Auto works in. T is the type of the loaded
// samples.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "kernels/auto/common.h"

namespace acutance::ACUTANCE_TIER::automatic {

// Luma has 6 fraction bits, from -128 codes up. A difference of two channels runs from -255 to 255
// codes, so colour has 5.
inline constexpr int kWordsToACode = 64;
inline constexpr int kColourWordsToACode = 32;
inline constexpr std::int16_t kBlackWord = 128 * kWordsToACode;

// word = (sample - black) scale + kBlackWord
struct Scaling {
  double scale;
  double black = 0;
};

inline I16 words_of(U8 bytes) { return widen<6>(bytes) + splat(kBlackWord); }

template <class T>
class ToWord {
 public:
  using Number = std::conditional_t<std::is_integral_v<T>, std::int16_t, T>;

  explicit ToWord(const Scaling& scaling)
      : scale_(static_cast<Number>(scaling.scale)), black_(static_cast<Number>(scaling.black)) {}

  // NaN counts as darker than black.
  std::int16_t operator()(T sample) const {
    if constexpr (std::is_integral_v<T>) {
      return static_cast<std::int16_t>((sample * scale_) + kBlackWord);
    } else {
      return to_sample<std::int16_t>(((sample - black_) * scale_) + kBlackWord, 32767);
    }
  }

 private:
  Number scale_;
  Number black_;
};

// In row order. Bytes go in whole vectors.
template <class T>
void write_words(const T* from, std::int16_t* to, Index count, const Scaling& scaling) {
  if constexpr (std::is_same_v<T, std::uint8_t>) {
    const I16 scale = splat(static_cast<std::int16_t>(scaling.scale));
    for (Index i = 0; i < count; i += kLanes) {
      store_block(to + i, to_row_order(widen_times(load(from + i), scale) + splat(kBlackWord)));
    }
  } else {
    const ToWord<T> word_of(scaling);
    for (Index i = 0; i < count; ++i) to[i] = word_of(from[i]);
  }
}

// The mean of each 2x2 pixels, of two channels each. It takes in one pixel past an odd width.
template <class T>
void write_halved_words(const T* above, const T* below, std::int16_t* to, Index blocks,
                        const Scaling& scaling) {
  const ToWord<T> word_of({scaling.scale / 4});
  for (Index i = 0; i < blocks; ++i) {
    for (Index c = 0; c < 2; ++c) {
      const Index at = (4 * i) + c;
      to[(2 * i) + c] =
          word_of(static_cast<T>((above[at] + below[at]) + (above[at + 2] + below[at + 2])));
    }
  }
}

// Only the change comes from the words, so deep samples keep their own last bits.
template <class T>
void add_changes(const T* original, const std::int16_t* changes, double gain, T* result,
                 Index count) {
  const auto factor = static_cast<T>(gain);
  for (Index i = 0; i < count; ++i) result[i] = original[i] + (factor * static_cast<T>(changes[i]));
}

// The same, from the words that the samples are to become.
template <class T>
void move_to_words(const T* original, const std::int16_t* words, const Scaling& scaling,
                   double strength, T* result, Index count) {
  const ToWord<T> word_of(scaling);
  const auto gain = static_cast<T>(strength / scaling.scale);
  for (Index i = 0; i < count; ++i) {
    result[i] = original[i] + (gain * static_cast<T>(words[i] - word_of(original[i])));
  }
}

}  // namespace acutance::ACUTANCE_TIER::automatic
