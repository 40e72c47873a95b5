// Keeps a restored pixel within the range of those that lay around it, but for a margin.
//
// Undoing a blur overshoots. That costs a camera's video little to lose, and eyes mind it. But in
// an instrument's plain picture it is mostly true contrast, so the tuning gives that a wide margin.
#pragma once

#include <cstdint>

#include "kernels/auto/learnt.h"
#include "kernels/auto/words.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kHaloRadius = 3;

// The extremes of 13 pixels: a cross with arms at 1 and 3, and the corners at 2.
template <class T>
class Surroundings {
 public:
  explicit Surroundings(const StageRows& rows) {
    for (int k = -kHaloRadius; k <= kHaloRadius; ++k) {
      rows_[kHaloRadius + k] = samples<T>(rows.originals[k]);
    }
  }

  template <class Vector>
  void find(Index i, Vector& low, Vector& high) const {
    low = high = load(rows_[kHaloRadius] + i);
    const auto take_four = [&](int down, int right) {
      const auto at = [&](int y, int x) { return load(rows_[kHaloRadius + y] + i + x); };
      const Vector four[] = {at(down, right), at(-down, -right), at(right, -down),
                             at(-right, down)};
      low = min(min(min(four[0], four[1]), min(four[2], four[3])), low);
      high = max(max(max(four[0], four[1]), max(four[2], four[3])), high);
    };
    take_four(0, 1);
    take_four(0, 3);
    take_four(2, 2);
  }

 private:
  const T* rows_[(2 * kHaloRadius) + 1];
};

// All are words, in one order. The share of the range has 15 fraction bits.
inline I16 within(I16 x, I16 low, I16 high, I16 share) {
  const I16 margin = multiply_q15(high - low, share);
  return low + min(max(x - low, splat(std::int16_t{0}) - margin),
                   min(high - low, splat(std::int16_t{32767}) - margin) + margin);
}

// From words in row order to a picture of bytes.
template <Finish kFinish>
ACUTANCE_KERNEL void held_bytes_row(const StageRows& rows, const void* constants) {
  const I16 to_whole = splat(constants_of<std::int16_t>(constants));
  const auto* words = samples<std::int16_t>(rows.input[0]);
  const Surroundings<std::uint8_t> around(rows);
  Slope margins(rows, Tuning::kMargin);
  write_corrected<kFinish>(rows, [&](Index i, U8 x) {
    U8 low;
    U8 high;
    around.find(i, low, high);
    const I16 share = from_row_order(margins(i));
    const I16 held =
        within(from_row_order(load_block(words + i)), words_of(low), words_of(high), share);
    return multiply_q15(held - words_of(x), to_whole);
  });
}

// From words to words, beside samples of type T.
template <class T>
ACUTANCE_KERNEL void held_words_row(const StageRows& rows, const void* constants) {
  const auto* words = samples<std::int16_t>(rows.input[0]);
  const Surroundings<T> around(rows);
  Slope margins(rows, Tuning::kMargin);
  std::int16_t extremes[2][kCell];
  write_blocks(rows, [&](Index i) {
    if (i % kCell == 0) {
      T reals[2][kCell];
      for (Index k = 0; k < kCell; k += kRealLanes<T>) {
        Real<T> low;
        Real<T> high;
        around.find(i + k, low, high);
        store(reals[0] + k, low);
        store(reals[1] + k, high);
      }
      for (int side = 0; side < 2; ++side)
        write_words(reals[side], extremes[side], kCell, constants);
    }
    return within(load_block(words + i), load_block(extremes[0] + (i % kCell)),
                  load_block(extremes[1] + (i % kCell)), margins(i));
  });
}

}  // namespace acutance::ACUTANCE_TIER::automatic
