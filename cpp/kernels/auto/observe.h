// What Auto does about each frame before it filters it: surveys it, and decides the tuning.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/auto_weights.h"
#include "core/plan.h"
#include "kernels/auto/colour.h"
#include "kernels/auto/learnt.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/network.h"
#include "kernels/auto/survey.h"
#include "kernels/auto/taste.h"

namespace acutance::ACUTANCE_TIER::automatic {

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

// The scratch. The evidence of each cell follows it.
struct Workspace {
  Patches patches;
  Places places;
};

inline void tune(const Auto& settings, const Places& places, int count, Tuning* tunings) {
  Batch shares = {};
  for (int lane = 0; lane < count; ++lane) {
    const Look look{places.value(kBlur, lane), places.value(kNoise, lane), places.richness[lane]};
    shares[lane] = places.filmed[lane] * look.share();
    const float fitted = places.steepening[settings.effort == Effort::high ? 1 : 0][lane];
    const float gain = bounded(kMostSteepening * as_share(fitted) * shares[lane],
                               places.filmed[lane] * look.least_steepening(), kMostSteepening);
    tunings[lane].words[Tuning::kSteepening] = nearest_word(4096 * settings.crispness * gain);
    tunings[lane].words[Tuning::kMargin] = nearest_word(32768 * margin_for(places.plainness(lane)));
  }
  for_rounds(settings.effort,
             [&](const auto& round) { round.tune(places.traits, shares, count, tunings); });
}

// One setting serves the whole frame.
inline void tune_low(const Auto& settings, const Format& format, Learnt& learnt) {
  const SteadyFigures& figures = learnt.figures;
  const Look look{figures[kBlur], figures[kNoise], figures[kRichness]};
  set_matched(look.blur, figures[kErrors], look.matched_strength(), learnt);

  // Matched has left its edges steeper than a network does.
  const std::int16_t word = nearest_word(4096 * settings.crispness * look.least_steepening() / 2);
  for (Index i = 0; i < Grid(format, Coverage::whole).corners(); ++i) {
    learnt.tunings()[i].words[Tuning::kSteepening] = word;
  }
}

inline Measured observe(const Observation& frame, const void* constants) {
  const Auto& settings = constants_of<Auto>(constants);
  const Format& format = frame.plan->format;
  auto& learnt = *reinterpret_cast<Learnt*>(frame.learnt);
  learnt.corner_columns = cells_along(format.width) + 1;
  if (format.width < kPatch || format.height < kPatch) {
    set_matched(0, 0, 0, learnt);  // with tunings of zero, nothing changes
    return {};
  }

  const bool is_low = settings.effort == Effort::low;
  const Coverage coverage = is_low ? Coverage::sparse : Coverage::whole;
  const Grid grid(format, coverage);
  auto& work = *reinterpret_cast<Workspace*>(frame.scratch);
  auto* found = reinterpret_cast<Evidence*>(&work + 1);
  auto* kept = reinterpret_cast<Evidence*>(frame.learnt + sizeof(Learnt) + tuning_bytes(format));
  const bool is_cut = survey(frame, coverage, learnt, work.patches, found, kept);

  Tally tally;
  for (Index first = 0; first < grid.corners(); first += kBatch) {
    const auto count = static_cast<int>(bounded<Index>(grid.corners() - first, 1, kBatch));
    work.places.judge(kept, grid, first);
    tally.add(work.places, count);
    if (!is_low) tune(settings, work.places, count, learnt.tunings() + first);
  }

  Figures figures = tally.figures();
  const bool calms_colour = !is_low && format.layout != Layout::grey;
  if (calms_colour) figures.of[kColourNoise] = colour_noise(frame, *frame.step->next);
  learnt.figures.follow(figures, is_cut);
  if (is_low) tune_low(settings, format, learnt);
  learnt.dead_zone = nearest_word(kWordsToACode * dead_zone_for(learnt.figures[kNoise], is_low));
  learnt.colour_threshold =
      colour_threshold_for(learnt.figures[kColourNoise], learnt.figures[kNoise]) *
      static_cast<float>(frame.plan->peak) / 255;
  return {learnt.figures[kBlur], learnt.figures[kNoise]};
}

inline Observer observer_for(const Auto& settings, Builder& builder) {
  const std::size_t evidence = evidence_bytes(builder.format());
  const std::size_t tables = saturated_sum(tuning_bytes(builder.format()), evidence);
  return {observe, builder.keep(settings), saturated_sum(sizeof(Learnt), tables),
          saturated_sum(sizeof(Workspace), evidence)};
}

}  // namespace acutance::ACUTANCE_TIER::automatic
