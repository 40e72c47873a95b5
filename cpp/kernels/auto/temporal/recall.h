// The stages that put the average in the frame's place.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "kernels/auto/learnt.h"
#include "kernels/auto/temporal/word_rows.h"
#include "kernels/auto/words.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::automatic {

template <Finish kFinish>
ACUTANCE_KERNEL void recall_bytes_row(const StageRows& rows, const void* constants) {
  const Kept& kept = learnt_of(rows.learnt).earlier.luma;
  const I16 to_whole =
      splat(kept.has_frame ? constants_of<std::int16_t>(constants) : std::int16_t{0});
  const std::int16_t* average = kept.average_row(rows.y);
  write_corrected<kFinish>(rows, [&](Index i, U8 x) {
    return multiply_q15(from_row_order(load_block(average + i)) - words_of(x), to_whole);
  });
}

template <class T, Part kPart>
ACUTANCE_KERNEL void recall_reals_row(const StageRows& rows, const void* constants) {
  const Earlier& earlier = learnt_of(rows.learnt).earlier;
  const Kept& kept = kPart == Part::luma ? earlier.luma : earlier.colour;
  const auto& scaling = constants_of<Scaling>(constants);
  const auto scale = static_cast<T>(scaling.words_to_a_sample);
  const auto gain = static_cast<T>(kept.has_frame ? scaling.strength / scale : 0);
  const T* from = samples<T>(rows.input[0]);
  T* to = samples<T>(rows.output);
  const std::int16_t* own =
      kept.average_row(rows.y) + (rows.plane == 2 ? kept.extent.channel_width : 0);
  for (std::size_t start = 0; start < rows.count; start += kRun) {
    const std::size_t size = rows.count - start < kRun ? rows.count - start : kRun;
    std::int16_t woven[kRun];
    const std::int16_t* words = own + start;
    if (rows.step == 2) {
      const std::int16_t* first = own + (start / 2);
      const std::int16_t* second = first + kept.extent.channel_width;
      for (std::size_t i = 0; i < kRun / 2; ++i) {
        woven[2 * i] = first[i];
        woven[(2 * i) + 1] = second[i];
      }
      words = woven;
    }
    add_changes(from + start, words, scale, gain, to + start, size);
  }
}

// Past the average lies noise again, so a strength over 1 adds nothing here.
inline double recall_strength(const Auto& settings) { return bounded(settings.strength, 0.0, 1.0); }

// In full: the calming that follows applies the strength.
template <class T>
Stage recalling_colour(Builder& builder) {
  const Scaling scaling{kColourWordsToACode / builder.level_scale(), 1};
  return {recall_reals_row<T, Part::colour>, builder.keep(scaling), Radius{}, kReals<T>};
}

// T is the type of the loaded samples.
template <class T, Finish kFinish>
Stage recalling_luma(const Auto& settings, Builder& builder) {
  const double strength = recall_strength(settings);
  if constexpr (std::is_integral_v<T>) {
    const auto* to_whole = builder.keep(nearest_word(32768 * strength / kWordsToACode));
    return {recall_bytes_row<kFinish>, to_whole, Radius{}, kFinished<kFinish>};
  } else {
    const Scaling scaling{kWordsToACode / builder.level_scale(), strength};
    return {recall_reals_row<T, Part::luma>, builder.keep(scaling), Radius{}, kReals<T>};
  }
}

}  // namespace acutance::ACUTANCE_TIER::automatic
