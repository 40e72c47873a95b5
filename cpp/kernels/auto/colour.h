// Denoises colour, whose noise would stand out once luma is clean. Across and then down:
//
//   y = x + the mean, over its neighbours, of pull(neighbour - x)
//
// The pull is d up to half of a threshold, and falls to zero at it. So colours further apart than
// that never mix. RGB's colour is denoised at half size, and a share of its finer noise is then
// pulled away too. All of that would turn small lights grey.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "kernels/auto/state.h"
#include "kernels/auto/words.h"
#include "kernels/blur.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kColourRadius = 3;
inline constexpr double kFineShare = 0.75;

inline bool is_colour_clean(const std::byte* state) {
  return state_of(state).tuning.colour_threshold == 0;
}

class Pull {
 public:
  explicit Pull(const StageRows& rows, int widening = 1)
      : threshold_(splat(
            static_cast<std::int16_t>(widening * state_of(rows.state).tuning.colour_threshold))) {}

  I16 operator()(I16 d) const {
    const I16 zero = splat(std::int16_t{0});
    const I16 room = max(threshold_ - magnitude(d), zero);
    return min(max(d, zero - room), room);
  }

  // at(k) gives the words at signed distance k.
  template <class At>
  [[nodiscard]] I16 denoised(At at) const {
    const I16 x = at(0);
    I16 total = splat(std::int16_t{0});
    for_each<kColourRadius>(
        [&](int k) { total = total + (*this)(at(-k - 1) - x) + (*this)(at(k + 1) - x); });
    return x + multiply_q15(total, splat(std::int16_t{32768 / ((2 * kColourRadius) + 1)}));
  }

 private:
  I16 threshold_;
};

// Of a row of the denoised colour.
template <bool kIsHalved>
Index words_in(const StageRows& rows) {
  const auto count = static_cast<Index>(rows.count);
  return kIsHalved ? (count + 2) / 4 * 2 : count;
}

// The average of the frames so far, or else the frame. At half size, a second plane has the frame.
template <class T, bool kIsHalved>
ACUTANCE_KERNEL void colour_words_row(const StageRows& rows, const void* constants) {
  const Reference& reference = state_of(rows.state).references.colour;
  const Scaling scaling = constants_of<Constants>(constants).colour();
  const Index count = words_in<kIsHalved>(rows);
  auto* words = samples<std::int16_t>(rows.output);
  auto* halved = samples<std::int16_t>(rows.output + rows.output_plane);
  if constexpr (kIsHalved) {
    write_halved_words(samples<T>(rows.input[0]), samples<T>(rows.input[1]), halved, count / 2,
                       scaling);
  }
  if (reference.has_frame) {
    const std::int16_t* first = reference.average_row(kIsHalved ? rows.y / 2 : rows.y);
    const std::int16_t* second = first + reference.extent.channel_width;
    if (rows.step == 1) std::memcpy(words, rows.plane == 2 ? second : first, count * sizeof *words);
    for (Index i = 0; i < (rows.step == 1 ? 0 : count / 2); ++i) {
      words[2 * i] = first[i];
      words[(2 * i) + 1] = second[i];
    }
  } else if constexpr (kIsHalved) {
    std::memcpy(words, halved, count * sizeof *words);
  } else {
    write_words(samples<T>(rows.input[0]), words, count, scaling);
  }
}

template <bool kIsHalved>
ACUTANCE_KERNEL void denoise_across_row(const StageRows& rows, const void* /*constants*/) {
  const Pull pull(rows);
  const auto* row = samples<std::int16_t>(rows.input[0]);
  auto* output = samples<std::int16_t>(rows.output);
  const Index count = words_in<kIsHalved>(rows);
  const Index step = rows.step;
  for (Index i = 0; i < count; i += kLanes) {
    store_block(output + i, pull.denoised([&](int k) { return load_block(row + i + (k * step)); }));
  }
  if constexpr (kIsHalved)
    std::memcpy(rows.output + rows.output_plane, rows.input[0] + rows.input_plane,
                count * sizeof *row);
}

// At half size it goes further from the frame, since the pixels then follow only by their share.
template <bool kIsHalved>
ACUTANCE_KERNEL void denoise_down_row(const StageRows& rows, const void* /*constants*/) {
  const Pull pull(rows);
  const I16 further = splat(nearest_word(32768 * ((1 / kFineShare) - 1)));
  const blur::Column<kColourRadius, std::int16_t> column(rows);
  auto* output = samples<std::int16_t>(rows.output);
  const Index count = words_in<kIsHalved>(rows);
  for (Index i = 0; i < count; i += kLanes) {
    I16 result = pull.denoised([&](int k) { return load_block(column[k] + i); });
    if constexpr (kIsHalved) {
      result = result +
               multiply_q15(
                   result - load_block(samples<std::int16_t>(rows.input[0] + rows.input_plane) + i),
                   further);
    }
    store_block(output + i, result);
  }
}

template <class T>
ACUTANCE_KERNEL void chroma_row(const StageRows& rows, const void* constants) {
  const auto& own = constants_of<Constants>(constants);
  const auto* words = samples<std::int16_t>(rows.input[0]);
  if constexpr (std::is_integral_v<T>) {
    const I16 scale = splat(to_codes(own.strength, kColourWordsToACode));
    write_corrected<Finish::add>(rows, [&](Index i, U8 x) {
      return multiply_q15(from_row_order(load_block(words + i)) - splat(kBlackWord) - widen<5>(x),
                          scale);
    });
  } else {
    move_to_words(samples<T>(rows.original), words, own.colour(), own.strength,
                  samples<T>(rows.output), static_cast<Index>(rows.count));
  }
}

// From half size. In fixed point it gives the changes, in quarters of a code.
template <class T>
ACUTANCE_KERNEL void rgb_colour_row(const StageRows& rows, const void* constants) {
  const auto& own = constants_of<Constants>(constants);
  [[maybe_unused]] const Scaling scaling = own.colour();
  const Pull pull(rows, 2);
  const auto count = static_cast<Index>(rows.count);
  [[maybe_unused]] const I16 scale =
      splat(to_codes(4 * kFineShare * own.strength, kColourWordsToACode));
  constexpr Index kSize = kRun;
  for (Index start = 0; start < count; start += kSize) {
    std::uint32_t pairs[kSize / 4];
    std::uint32_t doubled[kSize / 2];
    std::int16_t targets[kSize];
    std::memcpy(pairs, samples<std::int16_t>(rows.input[0]) + (start / 2), sizeof pairs);
    for (Index i = 0; i < kSize / 4; ++i) doubled[2 * i] = doubled[(2 * i) + 1] = pairs[i];
    std::memcpy(targets, doubled, sizeof targets);
    const T* original = samples<T>(rows.original) + start;
    T* output = samples<T>(rows.output) + start;
    if constexpr (std::is_integral_v<T>) {
      for (Index i = 0; i < kSize; i += kLanes) {
        const I16 x = shift_left<5>(load_block(original + i)) + splat(kBlackWord);
        store_block(output + i, multiply_q15(pull(load_block(targets + i) - x), scale));
      }
    } else {
      std::int16_t words[kSize];
      write_words(original, words, kSize, scaling);
      for (Index i = 0; i < kSize; i += kLanes) {
        store_block(words + i, pull(load_block(targets + i) - load_block(words + i)));
      }
      add_changes(original, words, kFineShare * own.strength / scaling.scale, output, kSize);
    }
  }
}

// In linear light, YUV's chroma no longer shares a scale with the luma that its noise is judged by.
inline bool denoises_colour(const Auto& settings, const Format& format) {
  return settings.effort != Effort::low && format.layout != Layout::grey &&
         (is_rgb(format) || settings.light == Light::encoded);
}

template <class T>
ACUTANCE_PLANNING void set_chroma_stages(const Constants* constants, Builder& builder) {
  builder.step_by(kCell);
  builder.set_stages<4>({{colour_words_row<T, false>, constants, Radius{}, kWords},
                         {denoise_across_row<false>, nullptr, Radius{kColourRadius, 0}, kWords},
                         {denoise_down_row<false>, nullptr, Radius{0, kColourRadius}, kWords},
                         {chroma_row<T>, constants, Radius{}, RowShape{sizeof(T)}}});
}

template <class T>
ACUTANCE_PLANNING void set_rgb_colour_stages(const Constants* constants, Builder& builder) {
  constexpr int kHalf = 2;
  constexpr RowShape kHalved{sizeof(std::int16_t) / kHalf, 1, 0, kHalf};
  constexpr RowShape kWithFrame{kHalved.sample_bytes, 2, 0, kHalf};
  builder.step_by(kRun);
  builder.set_stages<4>(
      {{colour_words_row<T, true>, constants, Radius{1, 1}, kWithFrame, kHalf},
       {denoise_across_row<true>, nullptr, Radius{kColourRadius, 0}, kWithFrame, kHalf},
       {denoise_down_row<true>, nullptr, Radius{0, kColourRadius}, kHalved, kHalf},
       {rgb_colour_row<T>, constants, Radius{}, RowShape{sizeof(T)}}});
}

}  // namespace acutance::ACUTANCE_TIER::automatic
