// Auto: measures the camera, restores the luma, steepens its edges, and denoises the colour.
//
//   normal, high   words --> linear path --> network --> steepening, overshoot clamp
//   low            samples --> Matched --> steepening
//
// With `temporal`, both start from the average of the frames so far. kernels/auto has the parts,
// and observe.h there the decisions.
#include <cstdint>
#include <type_traits>

#include "kernels/auto/colour.h"
#include "kernels/auto/finishing.h"
#include "kernels/auto/linear_path.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/observe.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::automatic {
namespace {

constexpr int kMostStages = 16;

// Starts a step, and calls define(Type<loaded samples>, Constant<Finish>).
template <class Define>
ACUTANCE_PLANNING void start_step(Part part, Builder& builder, Define define) {
  builder.start_step(part);
  if (builder.has_bytes()) {
    builder.in_fixed_point([&](auto finish) { define(Type<std::uint8_t>{}, finish); });
  } else {
    builder.in_floating_point(4, [&](auto type) { define(type, Constant<Finish::add>{}); });
  }
}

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
  next = for_tier(builder.tier(), [&](auto tier) {
    return add_layers<decltype(tier)::value>(model, kLayerGains, next, builder);
  });
  if constexpr (std::is_integral_v<T>) {
    *next++ = {finish_bytes_row<kFinish>, constants, Radius{1, 1}, kFinished<kFinish>};
  } else {
    *next++ = {finish_reals_row<T>, constants, Radius{1, 1}, kReals<T>};
  }
  builder.read_originals_within(kClampRadius);
  return next;
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::automatic

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Auto& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::automatic;
  const ObserverConstants observed{settings, source_of(Part::luma, builder),
                                   source_of(Part::colour, builder),
                                   denoises_colour(settings, builder.format())};
  const Observer observer = observer_for(observed, builder);
  const Constants* constants = builder.keep(Constants{builder.level_scale(), settings.strength});
  const bool is_low = settings.effort == Effort::low;
  const bool averages_first = is_low && settings.averages();

  if (averages_first) {
    start_step(Part::luma, builder, [&](auto type, auto finish) {
      using T = typename decltype(type)::type;
      constexpr Finish kFinish = decltype(finish)::value;
      builder.observe_with(observer);
      builder.set_stage({average_row<T, kFinish>, constants, Radius{},
                         std::is_integral_v<T> ? kFinished<kFinish> : kReals<T>});
    });
  }
  start_step(Part::luma, builder, [&](auto type, auto finish) {
    using T = typename decltype(type)::type;
    constexpr Finish kFinish = decltype(finish)::value;
    if (!averages_first) builder.observe_with(observer);
    Stage stages[kMostStages];
    const Stage* end = is_low ? add_low_effort_stages<T, kFinish>(stages, constants)
                              : add_network_stages<T, kFinish>(stages, model_for(settings.effort),
                                                               constants, builder);
    builder.step_by(kCell);
    builder.set_stages(stages, end);
  });
  if (!observed.denoises_colour) return;
  start_step(Part::colour, builder, [&](auto type, auto /*finish*/) {
    using T = typename decltype(type)::type;
    builder.rests_while(is_colour_clean);
    if (observed.colour.is_halved) {
      set_rgb_colour_stages<std::conditional_t<std::is_integral_v<T>, std::int16_t, T>>(constants,
                                                                                        builder);
    } else {
      set_chroma_stages<T>(constants, builder);
    }
  });
}
