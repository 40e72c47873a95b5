// Reads whole rows of a frame's luma or colour, as the words that an average is kept in.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/plan.h"
#include "kernels/auto/temporal/kept.h"
#include "kernels/auto/words.h"

namespace acutance::ACUTANCE_TIER::automatic {

// A difference of two channels runs from -255 to 255 codes, so colour has half as many words to a
// code as luma has.
inline constexpr int kColourWordsToACode = kWordsToACode / 2;

class WordRows {
 public:
  static std::size_t loaded_bytes(const Extent& extent) {
    return (extent.width() + kSlack) * sizeof(double);
  }

  WordRows(const Observation& frame, const Step& step, const Extent& extent, std::byte* loaded)
      : planes_(frame.planes), step_(&step), extent_(extent), loaded_(loaded) {
    scaling_.words_to_a_sample = words_to_a_code() / (frame.geometry->peak / 255.0);
  }

  [[nodiscard]] float words_to_a_code() const {
    return static_cast<float>(extent_.channels == 1 ? kWordsToACode : kColourWordsToACode);
  }

  // A vector more than the row may be written.
  void read(int y, std::int16_t* words) const {
    for (const Track* track = step_->tracks; track != step_->tracks + step_->track_count; ++track) {
      track->load(planes_[track->plane].row(y), loaded_, track->count, {});
      const auto count = static_cast<Index>(track->count) / track->step;
      if (step_->arithmetic == Arithmetic::fixed) {
        write_words(samples<std::uint8_t>(loaded_), words, count, nullptr);
      } else if (step_->arithmetic == Arithmetic::f32) {
        convert<float>(count, track->step, words);
      } else {
        convert<double>(count, track->step, words);
      }
      for (Index k = 0; k < track->step; ++k, words += extent_.channel_width) {
        for (Index x = count; x < extent_.channel_width; ++x) words[x] = words[count - 1];
      }
    }
  }

 private:
  template <class T>
  ACUTANCE_KERNEL void convert(Index count, Index step, std::int16_t* words) const {
    const T* from = samples<T>(loaded_);
    if (step == 1) {
      write_words(from, words, count, &scaling_);
      return;
    }
    std::int16_t* second = words + extent_.channel_width;
    constexpr Index kPixels = kRun / 2;
    for (Index start = 0; start < count; start += kPixels) {
      const Index size = count - start < kPixels ? count - start : kPixels;
      std::int16_t woven[kRun];
      write_words(from + (2 * start), woven, 2 * size, &scaling_);
      for (Index i = 0; i < size; ++i) words[start + i] = woven[2 * i];
      for (Index i = 0; i < size; ++i) second[start + i] = woven[(2 * i) + 1];
    }
  }

  const SourcePlane* planes_;
  const Step* step_;
  Extent extent_;
  std::byte* loaded_;
  Scaling scaling_{};
};

}  // namespace acutance::ACUTANCE_TIER::automatic
