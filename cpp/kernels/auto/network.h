// One round of Auto's network. The picture x is in 2x2 blocks, as four channels at half size.
//
//   response = analysis * x                     3x3, blind to a flat picture
//   level    = clamp(scale . response, -4, 4)
//   hidden   = max(around * |level| + signs level + bias, 0)      a cross, and 1x1
//   gate     = clamp(gates hidden + own . |level| + bias, 0, 1)
//   x       += synthesis * (response . (calm + (busy - calm) gate))      3x3
//
// Scale, calm and busy come from the tuning. So the network only weighs what linear filters find in
// the picture: it has no way to draw what is not there. Each stage ends where a 3x3 begins.
//
// Fraction bits: 6 for x and the response, 10 for the level and the hidden channels, 15 for the
// scale and the gate, 14 for calm and busy, 5 for the weighed response, and 12 for the weights.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "core/auto_weights.h"
#include "kernels/auto/batch.h"
#include "kernels/auto/learnt.h"
#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::automatic {

// A row has one plane for each two channels. Four outputs of two vectors are summed at once.
inline constexpr Index kTile = 2 * kPairWords;
inline constexpr std::size_t kWord = sizeof(std::int16_t);

inline Pairs splat_words(std::int16_t value) {
  const std::int16_t both[] = {value, value};
  return splat_pair(both);
}

class Tile {
 public:
  // These start with what rounds the sums when they are shifted. A bias has that in it.
  explicit Tile(int shift) {
    for_each<4>([&](int k) { sums_[k][0] = sums_[k][1] = splat_sum(1 << (shift - 1)); });
  }
  explicit Tile(const std::int32_t* biases) {
    for_each<4>([&](int k) { sums_[k][0] = sums_[k][1] = splat_sum(biases[k]); });
  }

  // One plane's words, to the outputs from `first` up to `end`, whose weights lie `spacing` apart.
  void add(const std::int16_t* words, const std::int16_t* weights, Index spacing, int first = 0,
           int end = 4) {
    const Pairs inputs[] = {load_pairs(words), load_pairs(words + kPairWords)};
    for_each<4>([&](int k) {
      if (k < first || k >= end) return;
      for_each<2>([&](int half) {
        sums_[k][half] = multiply_add(sums_[k][half], inputs[half], weights + (k * spacing));
      });
    });
  }

  // From the picture's blocks. Trimmed, the first and the last of the six rows have no corners.
  template <bool kIsTrimmed>
  void add_blocks(const StageRows& rows, Index x, const std::int16_t* weights) {
    for (Index row = 0; row < 6; ++row) {
      const std::byte* plane = rows.input[(row / 2) - 1] + (row % 2 * rows.input_plane);
      const auto add_tap = [&](Index right) {
        add(samples<std::int16_t>(plane) + x + (2 * right),
            weights + (((3 * (row / 2)) + 1 + right) * 4) + (row % 2 * 2), Index{9} * 4);
      };
      add_tap(0);
      if (kIsTrimmed && (row == 0 || row == 5)) continue;
      add_tap(-1);
      add_tap(1);
    }
  }

  // To the picture's blocks. Trimmed, each row of a block does without the two farthest corners.
  template <Index kInputs, bool kIsTrimmed>
  void add_to_blocks(const StageRows& rows, Index x, const std::int16_t* weights) {
    for_each<3>([&](int down) {
      const std::byte* plane = rows.input[down - 1];
      for (Index input = 0; input < kInputs; input += 2, plane += rows.input_plane) {
        for_each<3>([&](int across) {
          const bool is_short = kIsTrimmed && across != 1;
          add(samples<std::int16_t>(plane) + x + (Index{2} * (across - 1)),
              weights + (((3 * down) + across) * kInputs) + input, 9 * kInputs,
              is_short && down == 2 ? 2 : 0, is_short && down == 0 ? 2 : 4);
        });
      }
    });
  }

  template <Index kInputs>
  void add_cross(const StageRows& rows, Index x, const std::int16_t* weights) {
    for (Index input = 0; input < kInputs; input += 2) {
      const auto add_tap = [&](Index tap, int down, int right) {
        const std::byte* plane = rows.input[down] + (input / 2 * rows.input_plane);
        add(samples<std::int16_t>(plane) + x + (Index{2} * right),
            weights + (tap * kInputs) + input, 5 * kInputs);
      };
      add_tap(0, -1, 0);
      for_each<3>([&](int i) { add_tap(1 + i, 0, i - 1); });
      add_tap(4, 1, 0);
    }
  }

  // From planes that lie a tile apart.
  template <Index kInputs>
  void add_1x1(const std::int16_t* words, const std::int16_t* weights) {
    for (Index input = 0; input < kInputs; input += 2) {
      add(words + (input / 2 * kTile), weights + input, kInputs);
    }
  }

  // To each output from its own channel alone.
  void add_own(const std::int16_t* words, Index plane, const std::int16_t* weights) {
    for_each<4>([&](int k) {
      for_each<2>([&](int half) {
        const Pairs input = load_pairs(words + (k / 2 * plane) + (half * kPairWords));
        sums_[k][half] = multiply_add(sums_[k][half], input, weights + (Index{2} * k));
      });
    });
  }

  // Calls keep(0 or 2, offset within the tile, those two outputs).
  template <int kShift, class Keep>
  void finish(Keep keep) const {
    for_each<4>([&](int i) {
      const int k = i / 2 * 2;
      keep(k, Index{i % 2} * Index{kPairWords},
           narrow<kShift>(sums_[k][i % 2], sums_[k + 1][i % 2]));
    });
  }

 private:
  Sums sums_[4][2];
};

// A row's planes. The `kCarried` that need no borders follow them, tile by tile.
template <class Word, int kPlanes, int kCarried = 0>
class Planes {
 public:
  Planes(Word* first, Index plane_bytes) : first_(first), stride_(plane_bytes / Index{kWord}) {}

  [[nodiscard]] Index stride() const { return stride_; }
  [[nodiscard]] Word* at(Index channel, Index x) const {
    return first_ + (channel / 2 * stride_) + x;
  }
  [[nodiscard]] Word* carried(Index channel, Index tile) const {
    return first_ + (kPlanes * stride_) + (kCarried * tile) + (channel / 2 * kTile);
  }

  static Stage stage(RowFunction run, const void* constants) {
    constexpr int kBlock = 2;
    return {run, constants, Radius{1, 1}, RowShape{kWord, kPlanes, kCarried * kWord, kBlock},
            kBlock};
  }

 private:
  Word* first_;
  Index stride_;
};

// Calls visit(tuned, x) for each tile of a row. tuned(word, offset) gives two words of the tuning.
template <int kCount, class Visit>
void for_tiles(const StageRows& rows, int first_word, Visit visit) {
  const auto count = static_cast<Index>(rows.count);
  const Corners corners(rows);
  for (Index start = 0; start < count; start += kCell) {
    const Ramps<kCount> ramps(corners, start / kCell, first_word);
    for (Index x = start; x < start + kCell && x < count; x += kTile) {
      visit([&](int word, Index offset) { return ramps.pair_at(word, x - start + offset); }, x);
    }
  }
}

template <class Weights>
struct Round {
  static constexpr int kFilters = Weights::kFilters;
  static constexpr int kHidden = Weights::kHidden;
  static constexpr int kTuningWords = 3 * kFilters;

  // The picture; |level|, with the picture, the response and the level; and the weighed response,
  // with the picture.
  template <class Word>
  using Picture = Planes<Word, 2>;
  template <class Word>
  using Analysed = Planes<Word, kFilters / 2, 2 + kFilters>;
  template <class Word>
  using Weighed = Planes<Word, kFilters / 2, 2>;
  static constexpr int kResponse = 4;
  static constexpr int kLevel = kResponse + kFilters;

  const Weights* weights;
  int first_word;  // of its tuning

  template <template <class> class Row>
  static Row<const std::int16_t> input_of(const StageRows& rows) {
    return {samples<std::int16_t>(rows.input[0]), rows.input_plane};
  }
  template <template <class> class Row>
  static Row<std::int16_t> output_of(const StageRows& rows) {
    return {samples<std::int16_t>(rows.output), rows.output_plane};
  }
  static void copy_tile(const std::int16_t* from, std::int16_t* to) {
    for_each<2>(
        [&](int i) { store_pairs(to + (i * kPairWords), load_pairs(from + (i * kPairWords))); });
  }

  ACUTANCE_KERNEL static void analyse_row(const StageRows& given, const void* constants) {
    const StageRows rows = given;
    const Round round = constants_of<Round>(constants);
    const auto input = input_of<Picture>(rows);
    const auto output = output_of<Analysed>(rows);
    for_tiles<kFilters>(rows, round.first_word, [&](const auto& scales, Index x) {
      for_each<2>(
          [&](int i) { copy_tile(input.at(Index{2} * i, x), output.carried(Index{2} * i, x)); });
      for (int first = 0; first < kFilters; first += 4) {
        Tile tile(12);
        tile.add_blocks<Weights::kIsTrimmed>(rows, x, round.weights->analysis + (first * 9 * 4));
        tile.finish<12>([&](int k, Index at, Pairs response) {
          const Pairs scaled = multiply_q15(response, scales(first + k, at));
          const Pairs level = shift_left<4>(min(max(scaled, splat_words(-256)), splat_words(256)));
          store_pairs(output.at(first + k, x) + at, magnitude(level));
          store_pairs(output.carried(kResponse + first + k, x) + at, response);
          store_pairs(output.carried(kLevel + first + k, x) + at, level);
        });
      }
    });
  }

  ACUTANCE_KERNEL static void weigh_row(const StageRows& given, const void* constants) {
    const StageRows rows = given;
    const Round round = constants_of<Round>(constants);
    const Weights& weights = *round.weights;
    const auto input = input_of<Analysed>(rows);
    const auto output = output_of<Weighed>(rows);
    for_tiles<2 * kFilters>(rows, round.first_word + kFilters, [&](const auto& gains, Index x) {
      for_each<2>([&](int i) {
        copy_tile(input.carried(Index{2} * i, x), output.carried(Index{2} * i, x));
      });
      std::int16_t hidden[kHidden / 2 * kTile];
      for (int first = 0; first < kHidden; first += 4) {
        Tile tile(weights.hidden_bias + first);
        tile.add_cross<kFilters>(rows, x, weights.around + (first * 5 * kFilters));
        tile.add_1x1<kFilters>(input.carried(kLevel, x), weights.signs + (first * kFilters));
        tile.finish<12>([&](int k, Index at, Pairs sum) {
          store_pairs(hidden + ((first + k) / 2 * kTile) + at, max(sum, splat_words(0)));
        });
      }
      for (int first = 0; first < kFilters; first += 4) {
        Tile tile(weights.gate_bias + first);
        tile.add_1x1<kHidden>(hidden, weights.gates + (first * kHidden));
        tile.add_own(input.at(first, x), input.stride(), weights.own + (2 * first));
        tile.finish<7>([&](int k, Index at, Pairs gate) {
          const Pairs calm = gains(first + k, at);
          const Pairs busy = gains(kFilters + first + k, at);
          const Pairs gain = calm + multiply_q15(busy - calm, max(gate, splat_words(0)));
          const Pairs response = load_pairs(input.carried(kResponse + first + k, x) + at);
          store_pairs(output.at(first + k, x) + at, multiply_q15(response, gain));
        });
      }
    });
  }

  ACUTANCE_KERNEL static void synthesise_row(const StageRows& given, const void* constants) {
    const StageRows rows = given;
    const Weights& weights = *constants_of<Round>(constants).weights;
    const auto input = input_of<Weighed>(rows);
    const auto output = output_of<Picture>(rows);
    for_blocks<kTile>(rows, [&](Index x) {
      Tile tile(11);
      tile.add_to_blocks<kFilters, Weights::kIsTrimmed>(rows, x, weights.synthesis);
      tile.finish<11>([&](int k, Index at, Pairs change) {
        const Pairs sum = add_saturated(load_pairs(input.carried(k, x) + at), change);
        store_pairs(output.at(k, x) + at, max(sum, splat_words(0)));
      });
    });
  }

  // Its three stages.
  Stage* add_stages(Stage* next, Builder& builder) const {
    const Round* kept = builder.keep(*this);
    *next++ = Analysed<std::int16_t>::stage(analyse_row, kept);
    *next++ = Weighed<std::int16_t>::stage(weigh_row, kept);
    *next++ = Picture<std::int16_t>::stage(synthesise_row, kept);
    return next;
  }

  // For `count` corners. `share` scales each one's whole change. `settled` may be null.
  void tune(const Batch* traits, const Batch& share, const float* settled, int count,
            Tuning* tunings) const {
    Batch values[kTuningWords];
    apply(weights->tuning, traits, values, Activation::none);
    if (settled != nullptr) {
      Batch shifts[kTuningWords];
      apply(weights->settling, traits, shifts, Activation::none);
      for (int word = 0; word < kTuningWords; ++word) {
        for (int lane = 0; lane < kBatch; ++lane)
          values[word][lane] += settled[lane] * shifts[word][lane];
      }
    }
    for (int word = 0; word < kTuningWords; ++word) {
      for (int lane = 0; lane < kBatch; ++lane) {
        float& value = values[word][lane];
        value = word < kFilters ? 32767 * as_share(value) : 16383 * softsign(value) * share[lane];
        value += value < 0 ? -0.5F : 0.5F;
      }
      for (int lane = 0; lane < count; ++lane) {
        tunings[lane].words[first_word + word] = static_cast<std::int16_t>(values[word][lane]);
      }
    }
  }
};

// Calls visit(round) for each round of the effort's network.
template <class Visit>
void for_rounds(Effort effort, Visit visit) {
  const auto each_of = [&](const auto& rounds) {
    int word = Tuning::kRoundsAt;
    for (const auto& weights : rounds) {
      const Round<std::decay_t<decltype(weights)>> round{&weights, word};
      visit(round);
      word += round.kTuningWords;
    }
  };
  if (effort == Effort::normal) each_of(weights::kNormal);
  if (effort == Effort::high) each_of(weights::kHigh);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
