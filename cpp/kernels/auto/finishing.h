// The network's last stage: steepens its result, clamps it, and adds so much of the change as the
// strength says.
#pragma once

#include <cstdint>

#include "kernels/auto/overshoot.h"
#include "kernels/auto/state.h"
#include "kernels/auto/steepen.h"
#include "kernels/auto/words.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The steepened result, in row order. Its vectors are asked for in order.
class Steepened {
 public:
  explicit Steepened(const StageRows& rows) : steepening_(rows), gains_(rows, kSteepeningGain) {
    for (int k = 0; k < 5; ++k) {
      const int row = (rows.y % 2) + k;  // from two above the block
      lines_[k] = samples<std::int16_t>(rows.input[(row / 2) - 1] + (row % 2 * rows.input_plane));
    }
  }

  I16 operator()(Index i) {
    const auto at = [&](int down, int right) { return load_block(lines_[2 + down] + i + right); };
    const I16 gain = gains_(i);
    return gains_.is_zero() ? at(0, 0) : steepening_(at, gain);
  }

 private:
  Steepening steepening_;
  network::GainRamp gains_;
  const std::int16_t* lines_[5];
};

// What a strength over 1 does not apply to: a share of the average's own change.
class Averaged {
 public:
  Averaged(const StageRows& rows, double strength) {
    const Reference& reference = state_of(rows.state).references.luma;
    if (!reference.has_frame || strength <= 1) return;
    average_ = reference.average_row(rows.y);
    share_ = nearest_word(32768 * (1 - (1 / strength)));
  }

  // What the change counts from. `order` takes the average's words to the form of x.
  template <class Order>
  [[nodiscard]] I16 origin(I16 x, Index i, Order order) const {
    if (average_ == nullptr) return x;
    return x + multiply_q15(order(load_block(average_ + i)) - x, splat(share_));
  }

 private:
  const std::int16_t* average_ = nullptr;
  std::int16_t share_ = 0;
};

// Of a cell's samples: the centre, low, high, brim and foot.
template <class T>
void surroundings_in_words(const StageRows& rows, Index start, const Scaling& scaling,
                           std::int16_t (&words)[5][kCell]) {
  T reals[5][kCell];
  for (Index k = 0; k < kCell; k += kRealLanes<T>) {
    const auto around = surroundings_of<T>(rows, start + k);
    const Real<T> all[] = {around.centre, around.low, around.high, around.brim, around.foot};
    for_each<5>([&](int which) { store(reals[which] + k, all[which]); });
  }
  for (int which = 0; which < 5; ++which) write_words(reals[which], words[which], kCell, scaling);
}

// From a difference of words to what `clamped` takes.
inline I16 as_depth(I16 words) { return shift_left<2>(min(words, shift_left<6>(splat(kDeepest)))); }

// Near the ends of the words' range, the picture that was filtered is not the true one. This is
// the share of a change that holds there, with 15 fraction bits.
inline I16 share_in_range(I16 low, I16 high) {
  const I16 room = min(min(low, splat(std::int16_t{32767}) - high), splat(std::int16_t{1024}));
  return shift_left<5>(room) - min(room, splat(std::int16_t{1}));
}

template <Finish kFinish>
ACUTANCE_KERNEL void finish_bytes_row(const StageRows& given, const void* constants) {
  const StageRows rows = given;
  const double strength = constants_of<Constants>(constants).strength;
  const I16 scale = splat(to_codes(strength));
  const std::int16_t* dither = state_of(rows.state).tuning.dither[rows.y % 8];
  const Averaged averaged(rows, strength);
  Steepened steepened(rows);
  network::GainRamp margins(rows, kMarginShare);
  const BarGuard bars = bar_guard(rows);
  const U8 deepest = narrow_saturated(splat(kDeepest));
  write_corrected<kFinish>(rows, [&](Index i, U8 x) {
    const I16 black = splat(kBlackWord);
    const I16 restored = from_row_order(steepened(i)) - black;
    const auto around = surroundings_of<std::uint8_t>(rows, i);
    const I16 result = clamped(restored, widen<6>(around.low), widen<6>(around.high),
                               widen<8>(min(subtract_saturated(around.brim, x), deepest)),
                               widen<8>(min(subtract_saturated(x, around.foot), deepest)),
                               from_row_order(margins(i)));
    const I16 change =
        result - averaged.origin(widen<6>(x), i, [&](I16 a) { return from_row_order(a) - black; });
    return bars.guarded(multiply_q15(change + load_block(dither + (i % kCell)), scale), i);
  });
}

template <class T>
ACUTANCE_KERNEL void finish_reals_row(const StageRows& given, const void* constants) {
  const StageRows rows = given;
  const auto& own = constants_of<Constants>(constants);
  const Scaling scaling = own.luma(rows);
  const Averaged averaged(rows, own.strength);
  Steepened steepened(rows);
  network::GainRamp margins(rows, kMarginShare);
  const auto count = static_cast<Index>(rows.count);
  for (Index start = 0; start < count; start += kCell) {
    std::int16_t words[5][kCell];
    surroundings_in_words<T>(rows, start, scaling, words);

    std::int16_t changes[kCell];
    for (Index k = 0; k < kCell; k += kLanes) {
      const auto at = [&](int which) { return load_block(words[which] + k); };
      const Index i = start + k;
      const I16 result = clamped(steepened(i), at(1), at(2), as_depth(at(3) - at(0)),
                                 as_depth(at(0) - at(4)), margins(i));
      const I16 change = result - averaged.origin(at(0), i, [](I16 a) { return a; });
      store_block(changes + k, multiply_q15(change, share_in_range(at(1), at(2))));
    }
    add_changes(samples<T>(rows.original) + start, changes, own.strength / scaling.scale,
                samples<T>(rows.output) + start, bounded<Index>(count - start, 0, kCell));
  }
  bar_guard(rows).restore<T>(rows);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
