// Auto's part of a history, and how its stages read the tuning from it.
//
// A frame is cut into square cells. Each corner of the cells has a tuning: the gains that suit the
// camera at that place. Between corners it is interpolated, so there are no seams.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/arena.h"
#include "core/auto_weights.h"
#include "core/matched_form.h"
#include "kernels/auto/figures.h"
#include "kernels/auto/temporal/kept.h"
#include "kernels/matched_scales.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kCell = 64;

// Luma goes through Auto as words with 6 fraction bits, from -128 codes up, in row order.
inline constexpr int kWordsToACode = 64;
inline constexpr std::int16_t kBlackWord = 128 * kWordsToACode;

// What a cell shows: the network's evidence; the amplitudes of the fine and of the middling detail
// at its edges; the share of its patches that have an edge; and of those that have a drawn one.
inline constexpr int kFineDetail = weights::kEvidence;
inline constexpr int kMiddlingDetail = kFineDetail + 1;
inline constexpr int kEdges = kMiddlingDetail + 1;
inline constexpr int kDrawnEdges = kEdges + 1;
inline constexpr int kFindings = kDrawnEdges + 1;
struct Evidence {
  float of[kFindings];
};

// The steepening's gain, the margin for halos, and then each round's gains. Vectors may read past
// those.
struct Tuning {
  static constexpr int kSteepening = 0;
  static constexpr int kMargin = 1;
  static constexpr int kRoundsAt = 2;
  std::int16_t words[192];
};

// Which cells are surveyed: all of them, or a few from all over the frame.
enum class Coverage : std::uint8_t { none, sparse, whole };

struct Learnt {
  Coverage coverage;   // that the evidence has
  float usual_change;  // of the evidence, from one frame to the next
  SteadyFigures figures;
  int corner_columns;
  int turn;  // of the cells that are surveyed anew

  // For the low effort.
  MatchedForm form;
  double matched_strength;
  matched::FixedConstants fixed;

  std::int16_t dead_zone;  // of the steepening, in words
  float colour_threshold;  // in samples; 0 where colour is left alone

  Earlier earlier;

  // A Tuning for each corner follows, and then the Evidence of each cell.
  [[nodiscard]] Tuning* tunings() { return reinterpret_cast<Tuning*>(this + 1); }
  [[nodiscard]] const Tuning* tunings() const { return reinterpret_cast<const Tuning*>(this + 1); }
};

inline int cells_along(int pixels) { return (pixels + kCell - 1) / kCell; }

inline std::size_t bytes_for_each(int columns, int rows, std::size_t bytes) {
  return saturated_product(saturated_product(columns, rows), bytes);
}
inline std::size_t tuning_bytes(const Format& format) {
  return bytes_for_each(cells_along(format.width) + 1, cells_along(format.height) + 1,
                        sizeof(Tuning));
}
inline std::size_t evidence_bytes(const Format& format) {
  return bytes_for_each(cells_along(format.width), cells_along(format.height), sizeof(Evidence));
}

inline const Learnt& learnt_of(const std::byte* learnt) {
  return *reinterpret_cast<const Learnt*>(learnt);
}

// How far across its cell each pixel's 2x2 block is, with 15 fraction bits.
struct Across {
  std::int16_t at[kCell] = {};
  constexpr Across() {
    for (int x = 0; x < kCell; ++x) at[x] = static_cast<std::int16_t>((x / 2) * 1024);
  }
};
inline constexpr Across kAcross;

// The tunings above and below a stage's row, and how far down between them it is.
struct Corners {
  const Tuning* above;
  const Tuning* below;
  const std::int16_t* down;  // a pair

  explicit Corners(const StageRows& rows) : down(kAcross.at + (rows.y % kCell) - (rows.y % 2)) {
    const Learnt& learnt = learnt_of(rows.learnt);
    above = learnt.tunings() + (Index{rows.y / kCell} * learnt.corner_columns);
    below = above + learnt.corner_columns;
  }

  [[nodiscard]] Pairs pairs_at(Index corner, std::size_t word) const {
    const Pairs top = load_pairs(above[corner].words + word);
    return top + multiply_q15(load_pairs(below[corner].words + word) - top, splat_pair(down));
  }
  [[nodiscard]] std::int16_t word_at(Index corner, std::size_t word) const {
    const int top = above[corner].words[word];
    return static_cast<std::int16_t>(
        top + ((((below[corner].words[word] - top) * *down) + 0x4000) >> 15));
  }
};

// One word of the tuning, for the blocks of a row in order. It gives words in row order.
class Slope {
 public:
  Slope(const StageRows& rows, int word)
      : corners_(rows), word_(word), right_(corners_.word_at(0, word)) {}

  I16 operator()(Index i) {
    const auto offset = static_cast<std::size_t>(i) % kCell;
    if (offset == 0) {
      left_ = right_;
      right_ = corners_.word_at((i / kCell) + 1, word_);
    }
    const I16 rise = splat(static_cast<std::int16_t>(right_ - left_));
    return splat(left_) + multiply_q15(rise, load_block(kAcross.at + offset));
  }

 private:
  Corners corners_;
  int word_;
  std::int16_t left_ = 0;
  std::int16_t right_;
};

// `kCount` words of the tuning, along one row of one cell.
template <int kCount>
struct Ramps {
  static constexpr std::size_t kRoom = (kCount + kPairWords - 1) / kPairWords * kPairWords;
  std::int16_t left[kRoom];
  std::int16_t rise[kRoom];

  Ramps(const Corners& corners, Index cell, int first_word) {
    for (std::size_t i = 0; i < kRoom; i += kPairWords) {
      const Pairs start = corners.pairs_at(cell, first_word + i);
      store_pairs(left + i, start);
      store_pairs(rise + i, corners.pairs_at(cell + 1, first_word + i) - start);
    }
  }

  // Words `word` and `word` + 1, for the pairs from `offset` pixels into the cell.
  [[nodiscard]] Pairs pair_at(int word, Index offset) const {
    return splat_pair(left + word) +
           multiply_q15(splat_pair(rise + word), load_pairs(kAcross.at + offset));
  }
};

}  // namespace acutance::ACUTANCE_TIER::automatic
