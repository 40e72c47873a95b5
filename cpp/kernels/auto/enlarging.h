// Plans the step in which Auto enlarges, and takes the doubled luma to the output's size.
//
// Bytes with a luma of their own get it whole from here, and their chroma from a plain enlargement
// beside it. Otherwise that enlarges every channel, and adds so much of the luma's change as the
// strength says. So colours and deep samples keep their precision, and all is rounded once.
#pragma once

#include <cstdint>
#include <type_traits>

#include "kernels/auto/doubled_finishing.h"
#include "kernels/auto/steps.h"
#include "kernels/auto/tuning.h"
#include "kernels/plain_enlargement.h"

namespace acutance::ACUTANCE_TIER::automatic {

struct OutputConstants {
  Constants own;
  bool gives_change;
  bool dithers;
  resampling::Resampler<float> resampler;  // unless the output is just twice the frame
};

inline bool is_pixel_art(const std::byte* state) { return state_of(state).tuning.is_pixel_art; }

// Of an output that is twice the frame. An even row's `index` is that of the row above its own.
inline const std::int16_t* doubled_line(const StageRows& rows) {
  return samples<std::int16_t>(rows.y % 2 == 0 ? rows.input[1] : rows.input[0] + rows.input_plane);
}

ACUTANCE_KERNEL inline void doubled_bytes_row(const StageRows& rows, const void* /*constants*/) {
  const std::int16_t* words = doubled_line(rows);
  const std::int16_t* dither = state_of(rows.state).tuning.dither[rows.y % 8];
  const I16 scale = splat(to_codes(1));
  write_row<kLanes>(samples<std::uint8_t>(rows.output), rows.count, [&](Index i) {
    const I16 x = load_block(words + i) - splat(kBlackWord) + load_block(dither + (i % kCell));
    return narrow_saturated(multiply_q15(from_row_order(x), scale));
  });
}

ACUTANCE_KERNEL inline void write_floats(const StageRows& rows, const OutputConstants& constants,
                                         const std::int16_t* words, std::byte* row) {
  const auto factor = static_cast<float>(constants.own.strength / constants.own.luma(rows).scale);
  const int black = constants.gives_change ? 0 : kBlackWord;
  const std::size_t count = rows.count;
  auto* to = samples<float>(row);
  for (std::size_t i = 0; i < count; ++i) to[i] = factor * static_cast<float>(words[i] - black);
}

ACUTANCE_KERNEL inline void add_dither(const StageRows& rows, const OutputConstants& constants) {
  const std::int16_t* words = state_of(rows.state).tuning.dither[rows.y % 8];
  if (!constants.dithers || words[0] == 0) return;
  float dither[kCell];
  for (int i = 0; i < kCell; ++i) dither[i] = static_cast<float>(words[i]) / kWordsToACode;
  const auto* row = samples<float>(rows.output);
  write_row<kRealLanes<float>>(samples<float>(rows.output), rows.count,
                               [&](Index i) { return load(row + i) + load(dither + (i % kCell)); });
}

inline void doubled_floats_row(const StageRows& rows, const void* given) {
  const auto& constants = constants_of<OutputConstants>(given);
  write_floats(rows, constants, doubled_line(rows), rows.output);
  add_dither(rows, constants);
}

inline void both_floats_row(const StageRows& rows, const void* constants) {
  for (Index plane = 0; plane < 2; ++plane) {
    write_floats(rows, constants_of<OutputConstants>(constants),
                 samples<std::int16_t>(rows.input[0] + (plane * rows.input_plane)),
                 rows.output + (plane * rows.output_plane));
  }
}

inline void luma_across_row(const StageRows& rows, const void* constants) {
  resample_across(rows, constants_of<OutputConstants>(constants).resampler,
                  is_pixel_art(rows.state));
}

inline void luma_down_row(const StageRows& rows, const void* given) {
  const auto& constants = constants_of<OutputConstants>(given);
  resample_down(rows, constants.resampler, is_pixel_art(rows.state));
  add_dither(rows, constants);
}

class EnlargingStep {
 public:
  EnlargingStep(const EnlargingAuto& filter, Builder& builder)
      : builder_(&builder),
        size_(filter.to),
        effort_(filter.settings.effort),
        is_doubled_(size_.width == 2 * builder.format().width &&
                    size_.height == 2 * builder.format().height),
        output_{{builder.level_scale(), filter.settings.strength},
                !builder.has_bytes() || is_rgb(builder.format()) || filter.settings.strength != 1,
                builder.has_bytes(),
                {}} {
    if (!resampling::is_yuv(builder.format())) size_.site_across = size_.site_down = 0.5;
  }

  // The observer is null if an earlier step has it.
  ACUTANCE_PLANNING void add(const Observer* observer) {
    Builder& builder = *builder_;
    Enlargement enlargement = resampling::enlargement_to(size_, builder.format());
    start_step(Part::luma, builder, [&](auto type, auto /*finish*/) {
      add_doubling_stages<typename decltype(type)::type>();
    });
    add_output_stages(enlargement.rows[0]);
    if (output_.gives_change || resampling::is_yuv(builder.format()))
      enlargement.beside = plain_step();

    builder.start_enlarging(Part::luma, enlargement);
    choose_arithmetic(builder, [](auto /*type*/, auto /*finish*/) {});
    if (observer != nullptr) builder.observe_with(*observer);
    if (output_.gives_change) {
      builder.store_nothing();
    } else if (!is_doubled_) {
      builder.store_floats();
    }
    builder.read_originals_within(kClampRadius);
    builder.step_by(kDoubledCell);
    builder.set_stages(stages_, end_);
  }

 private:
  template <class T>
  void add_doubling_stages() {
    const Constants* own = builder_->keep(output_.own);
    const bool is_low = effort_ == Effort::low;
    constexpr Radius kLinear{kRingRadius, kRingRadius};
    constexpr Radius kLanczos{kLanczosRadius, kLanczosRadius};
    if (!is_low) {
      *end_++ = {luma_words_row<T>, own, Radius{}, kWords};
    } else {
      end_ = add_matched_stages<T>(end_, own);
      if constexpr (std::is_integral_v<T>)
        *end_++ = {luma_words_row<T, false>, own, Radius{}, kWords};
    }
    *end_++ = {each_twice_row, nullptr, Radius{}, doubled_words(1)};
    if (is_low) {
      *end_++ = {doubling_paths_row<false>, nullptr, kLinear, doubled_words(1)};
      *end_++ = {doubling_row<false>, nullptr, kLanczos, doubled_words(2)};
    } else {
      *end_++ = {doubling_paths_row<true>, nullptr, kLinear, doubled_words(3)};
      Stage* first = end_;
      *end_++ = {doubling_row<true>, nullptr, kLanczos, network::activations_shape(1)};
      end_ = builder_->add_layers(model_for(effort_, true), kDoublingLayerGains, end_);
      for (Stage* each = first; each != end_; ++each) {
        each->spacing = 1;
        each->output.span = Span::doubled;
      }
    }
    if (output_.gives_change) {
      *end_++ = {finish_doubled_row<T, true>, own, Radius{1, 1}, doubled_words(4)};
      *end_++ = {change_row, nullptr, kLanczos, doubled_words(2)};
    } else if constexpr (std::is_integral_v<T>) {
      *end_++ = {finish_doubled_row<T, false>, own, Radius{1, 1}, doubled_words(2)};
    }
  }

  void add_output_stages(const Mapping& level) {
    constexpr RowShape kFloats = spanning(Span::output, kReals<float>);
    if (is_doubled_ && !output_.gives_change) {
      *end_++ = {doubled_bytes_row, nullptr, Radius{0, 1}, spanning(Span::output, {1})};
    } else if (is_doubled_) {
      *end_++ = {doubled_floats_row, builder_->keep(output_), Radius{0, 1}, kFloats};
    } else {
      const auto axis = [&](int frame, int output) {
        return resampling::axis_for<float>(resampling::mapping_between(2 * frame, output),
                                           2 * frame, output, resampling::Kernel::catmull_rom,
                                           *builder_);
      };
      output_.resampler = {axis(builder_->format().width, size_.width),
                           axis(builder_->format().height, size_.height), level, 2};
      const OutputConstants* kept = builder_->keep(output_);
      *end_++ = {both_floats_row, kept, Radius{}, spanning(Span::doubled, {sizeof(float), 2})};
      *end_++ = {luma_across_row, kept, Radius{resampling::kMostTaps / 2, 0},
                 spanning(Span::output, {sizeof(float), 2})};
      *end_++ = {luma_down_row, kept, Radius{1, 3}, kFloats};
    }
  }

  [[nodiscard]] const Step* plain_step() const {
    int delay = 0;
    for (const Stage* each = stages_; each != end_; ++each) delay += each->radius.down;
    Stage stages[2];
    resampling::start_plain_step(
        size_,
        {resampling::Kernel::lanczos, output_.gives_change ? Part::all : Part::colour, delay,
         output_.gives_change, is_pixel_art},
        stages, *builder_);
    return builder_->set_stages_beside(stages, stages + 2);
  }

  Builder* builder_;
  Bicubic size_;
  Effort effort_;
  bool is_doubled_;
  OutputConstants output_;
  Stage stages_[kMostStages] = {};
  Stage* end_ = stages_;
};

}  // namespace acutance::ACUTANCE_TIER::automatic
