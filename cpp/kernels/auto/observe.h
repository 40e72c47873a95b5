// What Auto does about each frame before it filters it: analyses it, averages it with the frames
// before, and tunes the stages.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/plan.h"
#include "kernels/auto/analysis.h"
#include "kernels/auto/noise_patches.h"
#include "kernels/auto/pixel_art.h"
#include "kernels/auto/state.h"
#include "kernels/auto/temporal/filter.h"
#include "kernels/auto/tuning.h"
#include "kernels/auto/windowing.h"

namespace acutance::ACUTANCE_TIER::automatic {

struct ObserverConstants {
  Auto settings;
  Source luma;
  Source colour;  // with no channels if the picture has none
  bool denoises_colour;
  bool enlarges;
};

struct SharedScratch {
  Features* found;      // for each cell
  Estimate* estimates;  // for each corner

  SharedScratch(const Format& format, Arena& scratch)
      : found(take<Features>(scratch, cells_along(format.height), cells_along(format.width))),
        estimates(take<Estimate>(scratch, cells_along(format.height) + 1,
                                 cells_along(format.width) + 1)) {}
};

struct CornerScratch {
  Corners corners;
  network::GainNetwork network;
};

class FrameObserver {
 public:
  FrameObserver(const Observation& frame, const ObserverConstants& constants)
      : frame_(&frame),
        constants_(&constants),
        state_(reinterpret_cast<State*>(frame.state)),
        is_low_(constants.settings.effort == Effort::low),
        grid_(frame.geometry->format, is_low_ ? Coverage::sparse : Coverage::whole) {}

  Measured observe() {
    const Auto& settings = constants_->settings;
    const Format& format = frame_->geometry->format;
    const Observer& observer = *frame_->step->observer;
    Analysis& analysis = state_->analysis;
    References& references = state_->references;
    state_->lay_out(format, frame_->state, observer.state_bytes);
    state_->tuning.gains.doublings = constants_->enlarges ? 1 : 0;
    if (settings.averages()) {
      references.lay_out(constants_->luma, constants_->colour, frame_->references,
                         observer.reference_bytes);
    } else {
      references.luma.has_frame = references.luma.is_repeat = references.colour.has_frame = false;
    }
    if (format.width < kPatch || format.height < kPatch) {
      look_for_pixel_art(false);
      set_matched(0, 0, 0, state_->tuning);  // with gains of zero, nothing changes
      return {0, 0, state_->tuning.is_pixel_art};
    }

    Arena shared(frame_->scratch, observer.shared_bytes);
    const SharedScratch scratch(format, shared);
    choose_window();
    const bool was_covered = analysis.cells.covers(grid_);
    const bool is_cut =
        analysis.cells.update(*frame_, constants_->luma, luma_scaling(), grid_, scratch.found);
    look_for_pixel_art(analysis.cells.is_mask(grid_));
    const float averaged = settings.averages() ? average_frames(is_cut) : 0;
    // A repeated frame must give the same result again.
    Update update = references.luma.is_repeat ? Update::keep : Update::follow;
    if (is_cut || !was_covered) update = Update::replace;
    tune_corners(update, averaged, scratch.estimates);

    Figures figures = figures_of(scratch.estimates, grid_.corners());
    if (constants_->denoises_colour) {
      figures.of[kColourNoise] =
          colour_noise(constants_->colour, reader_of(constants_->colour, colour_scaling()));
    }
    if (update != Update::keep) analysis.figures.follow(figures, is_cut);
    tune_frame(averaged, scratch.estimates);
    return {analysis.figures[kBlur], analysis.figures[kNoise] / analysis.window.gain(),
            state_->tuning.is_pixel_art};
  }

 private:
  [[nodiscard]] double level_scale() const { return frame_->geometry->peak / 255.0; }
  [[nodiscard]] Scaling luma_scaling() const {
    return state_->analysis.window.scaling(level_scale());
  }
  [[nodiscard]] Scaling colour_scaling() const { return {kColourWordsToACode / level_scale()}; }

  [[nodiscard]] Reader reader_of(const Source& source, const Scaling& scaling) const {
    Arena scratch = scratch_of(*frame_, 0);
    Reader reader(source, scratch);
    reader.open(*frame_, scaling);
    return reader;
  }

  void look_for_pixel_art(bool is_mask) {
    const bool is_art = constants_->enlarges && StepCensus(*frame_, is_mask).finds_pixel_art();
    state_->tuning.is_pixel_art = is_art;
    is_drawn_ = is_mask || is_art;
  }

  // In another window nothing that is known holds.
  void choose_window() const {
    const Source& luma = constants_->luma;
    if (luma.arithmetic == Arithmetic::fixed) return;
    Analysis& analysis = state_->analysis;
    const auto adjust =
        luma.arithmetic == Arithmetic::f32 ? adjust_window<float> : adjust_window<double>;
    if (adjust(luma, reader_of(luma, {}), frame_->geometry->peak, analysis.cells.is_empty(),
               analysis.window)) {
      analysis.cells.forget();
      state_->references.luma.has_frame = false;
    }
  }

  // It goes by the figures of the frame before. Returns the share of the luma's noise that can be
  // averaged away.
  [[nodiscard]] float average_frames(bool is_cut) const {
    const double temporal = constants_->settings.temporal;
    const SteadyFigures& figures = state_->analysis.figures;
    Reference& luma = state_->references.luma;
    Reference& colour = state_->references.colour;
    // A drawn picture has no errors at all.
    if (figures[kErrors] == 0 || is_drawn_) luma.has_frame = false;
    const float averaged = average(*frame_,
                                   {&constants_->luma, luma_scaling(), figures[kNoise],
                                    figures[kErrors], is_cut, temporal, nullptr},
                                   luma);

    if (constants_->denoises_colour && state_->tuning.colour_threshold > 0) {
      // Its figure is from the flattest patches, and reads low.
      const float noise = 1.5F * figures[kColourNoise];
      average(*frame_, {&constants_->colour, colour_scaling(), noise, 0, is_cut, temporal, &luma},
              colour);
    } else {
      colour.has_frame = false;
    }
    return averaged;
  }

  void tune_corners(Update update, float averaged, Estimate* estimates) const {
    const Index batches = (grid_.corners() + kBatch - 1) / kBatch;
    on_each_thread(*frame_, [&](int thread, Arena& scratch) {
      auto& own = *take<CornerScratch>(scratch, 0, 0);
      for (Index batch = thread; batch < batches; batch += frame_->threads) {
        const Index first = batch * kBatch;
        const auto count = static_cast<int>(bounded<Index>(grid_.corners() - first, 1, kBatch));
        own.corners.analyse(state_->analysis, grid_, update, first, count, estimates + first);
        for (int lane = 0; is_drawn_ && lane < count; ++lane) estimates[first + lane].filmed = 0;
        if (is_low_) continue;
        for (int lane = 0; lane < count; ++lane) {
          own.corners.context[kPooled + kEmbedding][lane] = noise_removed(first + lane, averaged);
        }
        tune(constants_->settings.effort, constants_->enlarges, state_->analysis.window,
             own.corners.context, estimates + first, count, own.network,
             state_->tuning.gains.corners + first);
      }
    });
  }

  // With a dead band, as the features have.
  [[nodiscard]] float noise_removed(Index corner, float averaged) const {
    constexpr float kDeadBand = 0.05F;
    float& held = state_->references.noise_removed[corner];
    if (averaged == 0) return held = 0;
    const float found =
        averaged * noise_removed_at(state_->references.luma, corner % (grid_.columns + 1),
                                    corner / (grid_.columns + 1));
    return held = bounded(held, found - kDeadBand, found + kDeadBand);
  }

  void tune_frame(float averaged, const Estimate* estimates) const {
    const Auto& settings = constants_->settings;
    Tuning& tuning = state_->tuning;
    // The figures of the frames before linger, and pixel art must keep its values at once.
    const SteadyFigures figures = tuning.is_pixel_art ? SteadyFigures{} : state_->analysis.figures;
    if (is_low_) {
      tune_low(settings, constants_->enlarges, frame_->geometry->format, figures.all(), tuning);
    } else {
      set_steepening(settings, constants_->enlarges, estimates, grid_.corners(),
                     tuning.gains.corners);
    }
    tuning.bars = bars_of(constants_->luma, reader_of(constants_->luma, luma_scaling()));
    tuning.dead_zone = nearest_word(kWordsToACode * dead_zone_for(figures.all(), is_low_));
    const float luma_noise =
        (1 - figures[kDoubt]) * figures[kNoise] / state_->analysis.window.gain();
    const float threshold = colour_threshold_for(figures[kColourNoise], luma_noise);
    tuning.colour_threshold = nearest_word(kColourWordsToACode * bounded(threshold, 0.0F, 64.0F));
    const float dither = dither_for(figures[kNoise], averaged > 0 ? 0.7F : 0);
    const double within_1 = averaging_strength(settings.strength);
    if (constants_->enlarges) {
      set_dither(dither * static_cast<float>(within_1), to_codes(1), tuning);
    } else {
      set_dither(dither, to_codes(is_low_ ? within_1 : settings.strength), tuning);
    }
  }

  const Observation* frame_;
  const ObserverConstants* constants_;
  State* state_;
  bool is_low_;
  bool is_drawn_ = false;  // the whole frame
  Grid grid_;
};

ACUTANCE_PLANNING inline Observer observer_for(const ObserverConstants& constants,
                                               Builder& builder) {
  const auto size_of = [](auto lay_out) {
    Arena measured;
    lay_out(measured);
    return round_up(measured.used(), kAlignment);
  };
  const Format& format = builder.format();
  State state{};
  const auto averaging = [&](const Source& source) {
    return size_of([&](Arena& scratch) {
      motion_in(scratch);
      static_cast<void>(AveragingBand(source, state.references.luma, scratch));
    });
  };
  // The parts take turns with a thread's scratch.
  const bool averages = constants.settings.averages();
  const std::size_t parts[] = {
      size_of([&](Arena& scratch) { static_cast<void>(CellScratch(constants.luma, scratch)); }),
      size_of([&](Arena& scratch) { take<CornerScratch>(scratch, 0, 0); }),
      size_of([&](Arena& scratch) { static_cast<void>(Reader(constants.colour, scratch)); }),
      averages ? averaging(constants.luma) : 0, averages ? averaging(constants.colour) : 0};
  std::size_t most = 0;
  for (const std::size_t each : parts) most = each > most ? each : most;

  return {[](const Observation& frame, const void* kept) {
            return FrameObserver(frame, constants_of<ObserverConstants>(kept)).observe();
          },
          builder.keep(constants),
          state.lay_out(format, nullptr, 0),
          averages ? state.references.lay_out(constants.luma, constants.colour, nullptr, 0) : 0,
          size_of([&](Arena& scratch) { static_cast<void>(SharedScratch(format, scratch)); }),
          most};
}

}  // namespace acutance::ACUTANCE_TIER::automatic
