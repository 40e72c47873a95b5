// Auto: measures the camera, restores the luma, steepens its edges, and denoises the colour.
//
//   normal, high   words --> linear path --> network --> steepening, overshoot clamp
//   low            samples --> Matched --> steepening
//
// To enlarge, the colour comes first, and the luma is steepened at twice its size:
//
//   normal, high   words --> linear path --> doubling --> network --> finishing --> resampler
//   low            samples --> Matched --> doubling --> finishing --> resampler
//
// With `temporal`, all start from the average of the frames so far. kernels/auto has the parts,
// and observe.h there the decisions.
#include <cstdint>
#include <type_traits>

#include "kernels/auto/colour.h"
#include "kernels/auto/enlarging.h"
#include "kernels/auto/finishing.h"
#include "kernels/auto/linear_path.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/observe.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::automatic {
namespace {

ACUTANCE_PLANNING Source source_of(Part part, Builder& builder) {
  if (part == Part::colour && builder.format().layout == Layout::grey) return {};
  start_step(part, builder, [](auto /*type*/, auto /*finish*/) {});
  return {builder.step(), builder.geometry()};
}

template <class T, Finish kFinish>
ACUTANCE_PLANNING Stage* add_network_stages(Stage* next, const Model& model,
                                            const Constants* constants, Builder& builder) {
  constexpr int kReach = kRingRadius + 1;  // from the first pixel of a block
  *next++ = {luma_words_row<T>, constants, Radius{}, kWords};
  *next++ = {linear_path_row, nullptr, Radius{kReach, kReach}, network::activations_shape(1),
             network::kBlock};
  next = builder.add_layers(model, kLayerGains, next);
  if constexpr (std::is_integral_v<T>) {
    *next++ = {finish_bytes_row<kFinish>, constants, Radius{1, 1}, kFinished<kFinish>};
  } else {
    *next++ = {finish_reals_row<T>, constants, Radius{1, 1}, kReals<T>};
  }
  builder.read_originals_within(kClampRadius);
  return next;
}

// Plans the steps, of which the first gets the observer.
class Steps {
 public:
  ACUTANCE_PLANNING Steps(const Auto& settings, bool enlarges, Builder& builder)
      : builder_(&builder),
        observed_{settings, source_of(Part::luma, builder), source_of(Part::colour, builder),
                  denoises_colour(settings, builder.format()), enlarges},
        observer_(observer_for(observed_, builder)),
        constants_(builder.keep(Constants{builder.level_scale(), settings.strength})) {}

  // The networks take the average by themselves.
  ACUTANCE_PLANNING void add_averaging() {
    if (observed_.settings.effort == Effort::low && observed_.settings.averages()) {
      start(Part::luma, [&](auto type, auto finish) {
        using T = typename decltype(type)::type;
        constexpr Finish kFinish = decltype(finish)::value;
        builder_->set_stage({average_row<T, kFinish>, constants_, Radius{},
                             std::is_integral_v<T> ? kFinished<kFinish> : kReals<T>});
      });
    }
  }

  // At the frame's own size.
  ACUTANCE_PLANNING void add_luma() {
    const Effort effort = observed_.settings.effort;
    start(Part::luma, [&](auto type, auto finish) {
      using T = typename decltype(type)::type;
      constexpr Finish kFinish = decltype(finish)::value;
      Stage stages[kMostStages];
      const Stage* end = effort == Effort::low
                             ? add_low_effort_stages<T, kFinish>(stages, constants_)
                             : add_network_stages<T, kFinish>(stages, model_for(effort, false),
                                                              constants_, *builder_);
      builder_->step_by(kCell);
      builder_->set_stages(stages, end);
    });
  }

  ACUTANCE_PLANNING void add_colour() {
    if (!observed_.denoises_colour) return;
    start(Part::colour, [&](auto type, auto /*finish*/) {
      using T = typename decltype(type)::type;
      builder_->rests_while(is_colour_clean);
      if (observed_.colour.is_halved) {
        using Loaded = std::conditional_t<std::is_integral_v<T>, std::int16_t, T>;
        set_rgb_colour_stages<Loaded>(constants_, *builder_);
      } else {
        set_chroma_stages<T>(constants_, *builder_);
      }
    });
  }

  // Null once a step has it.
  const Observer* take_observer() {
    const bool is_first = !has_step_;
    has_step_ = true;
    return is_first ? &observer_ : nullptr;
  }

 private:
  template <class Define>
  void start(Part part, Define define) {
    builder_->start_step(part);
    if (const Observer* observer = take_observer()) builder_->observe_with(*observer);
    choose_arithmetic(*builder_, define);
  }

  Builder* builder_;
  ObserverConstants observed_;
  Observer observer_;
  const Constants* constants_;
  bool has_step_ = false;
};

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::automatic

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Auto& settings,
                                                                          Builder& builder) {
  ACUTANCE_TIER::automatic::Steps steps(settings, false, builder);
  steps.add_averaging();
  steps.add_luma();
  steps.add_colour();
}

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(
    const EnlargingAuto& settings, Builder& builder) {
  using namespace ACUTANCE_TIER::automatic;
  Steps steps(settings.settings, true, builder);
  steps.add_averaging();
  steps.add_colour();
  EnlargingStep(settings, builder).add(steps.take_observer());
}
