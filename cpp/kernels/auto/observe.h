// What Auto does about each frame before it filters it: surveys it, averages it with the frames
// before, and decides the tuning.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/plan.h"
#include "kernels/auto/colour.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/survey.h"
#include "kernels/auto/taste.h"
#include "kernels/auto/temporal/follow.h"
#include "kernels/auto/tune.h"

namespace acutance::ACUTANCE_TIER::automatic {

// The scratch.
struct Workspace {
  Patches* patches;
  Places* places;
  Evidence* found;  // for each cell, as is the next
  float* noise_left;

  Workspace(const Format& format, Arena& scratch)
      : patches(samples<Patches>(scratch.take(sizeof(Patches), kAlignment))),
        places(samples<Places>(scratch.take(sizeof(Places), kAlignment))),
        found(samples<Evidence>(scratch.take(evidence_bytes(format), kAlignment))),
        noise_left(take<float>(scratch, cells_along(format.height), cells_along(format.width))) {}
};

inline Measured observe(const Observation& frame, const void* constants) {
  const Auto& settings = constants_of<Auto>(constants);
  const Format& format = frame.geometry->format;
  auto& learnt = *reinterpret_cast<Learnt*>(frame.learnt);
  learnt.corner_columns = cells_along(format.width) + 1;
  if (settings.averages()) {
    learnt.earlier.lay_out(*frame.geometry, frame.earlier, frame.step->observer->earlier_bytes);
  } else {
    learnt.earlier = {};
  }
  if (format.width < kPatch || format.height < kPatch) {
    set_matched(0, 0, 0, learnt);  // with tunings of zero, nothing changes
    return {};
  }

  const bool is_low = settings.effort == Effort::low;
  const Coverage coverage = is_low ? Coverage::sparse : Coverage::whole;
  const Grid grid(format, coverage);
  Arena scratch(frame.scratch, frame.step->observer->scratch_bytes);
  const Workspace work(format, scratch);
  auto* kept = reinterpret_cast<Evidence*>(frame.learnt + sizeof(Learnt) + tuning_bytes(format));
  const bool is_cut = survey(frame, coverage, learnt, *work.patches, work.found, kept);

  const Step* restoring = settings.averages() ? frame.step->next : frame.step;
  const Step* calming = calms_colour(settings, format) ? restoring->next : nullptr;
  float averaged = 0;
  if (settings.averages()) {
    const Step* noisy_colour = learnt.colour_threshold > 0 ? calming : nullptr;
    averaged = Follower(learnt.earlier, scratch)
                   .follow(settings, frame, noisy_colour, is_cut, learnt.figures);
  }
  const Settled settled(learnt.earlier.luma, format, is_low ? 0 : averaged, work.noise_left);

  Tally tally;
  for (Index first = 0; first < grid.corners(); first += kBatch) {
    const auto count = static_cast<int>(bounded<Index>(grid.corners() - first, 1, kBatch));
    work.places->judge(kept, grid, first);
    tally.add(*work.places, count);
    if (is_low) continue;
    Batch shares;
    tune(settings, *work.places, settled.from(first, shares), count, learnt.tunings() + first);
  }

  Figures figures = tally.figures();
  if (calming != nullptr) figures.of[kColourNoise] = colour_noise(frame, *calming);
  learnt.figures.follow(figures, is_cut);
  if (is_low) tune_low(settings, format, learnt);
  learnt.dead_zone = nearest_word(kWordsToACode * dead_zone_for(learnt.figures[kNoise], is_low));
  learnt.colour_threshold =
      colour_threshold_for(learnt.figures[kColourNoise], learnt.figures[kNoise]) *
      static_cast<float>(frame.geometry->peak) / 255;
  return {learnt.figures[kBlur], learnt.figures[kNoise]};
}

ACUTANCE_PLANNING inline Observer observer_for(const Auto& settings, Builder& builder) {
  const Format& format = builder.format();
  const std::size_t tables = saturated_sum(tuning_bytes(format), evidence_bytes(format));
  Arena scratch;
  static_cast<void>(Workspace(format, scratch));
  std::size_t earlier_bytes = 0;
  if (settings.averages()) {
    Earlier earlier{};
    earlier_bytes = earlier.lay_out(builder.geometry(), nullptr, 0);
    static_cast<void>(Follower(earlier, scratch));
  }
  return {observe, builder.keep(settings), saturated_sum(sizeof(Learnt), tables), earlier_bytes,
          scratch.used()};
}

}  // namespace acutance::ACUTANCE_TIER::automatic
