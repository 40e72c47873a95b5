// Auto: measures the camera, restores the luma, steepens its edges, and calms the colour.
//
//   normal, high   samples --> rounds of the network --> steepening --> no halos --> their change
//   low            samples --> Matched --> steepening --> their change
//
// With `temporal`, a step before that puts the average of the frames so far in the samples' place.
// kernels/auto has the parts, and observe.h there the decisions.
#include <cstdint>
#include <type_traits>

#include "kernels/auto/colour.h"
#include "kernels/auto/halos.h"
#include "kernels/auto/low_effort.h"
#include "kernels/auto/network.h"
#include "kernels/auto/observe.h"
#include "kernels/auto/steepen.h"
#include "kernels/auto/temporal/recall.h"
#include "kernels/auto/words.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::automatic {
namespace {

// T is the type of the loaded samples.
template <class T, Finish kFinish>
ACUTANCE_PLANNING void build_luma(const Auto& settings, Builder& builder) {
  const Scaling* scaling =
      builder.keep(Scaling{kWordsToACode / builder.level_scale(), settings.strength});
  const bool is_low = settings.effort == Effort::low;
  Stage stages[14];
  Stage* next = stages;
  if (is_low) {
    next = add_matched_stages<T>(next, scaling);
  } else {
    *next++ = Planes<std::int16_t, 2>::stage(fold_row<T>, scaling);
    next = for_tier(builder.tier(), [&](auto tier) {
      return add_network_stages<decltype(tier)::value>(settings.effort, next, builder);
    });
    *next++ = {unfold_row, nullptr, Radius{}, kWords};
  }
  const Stage steepening{steepen_row, nullptr, Radius{2, 2}, kWords};
  if constexpr (std::is_integral_v<T>) {
    const auto* to_whole = builder.keep(nearest_word(32768 * settings.strength / kWordsToACode));
    if (is_low) {
      *next++ = {steepen_bytes_row<kFinish>, to_whole, Radius{2, 2}, kFinished<kFinish>};
    } else {
      *next++ = steepening;
      *next++ = {held_bytes_row<kFinish>, to_whole, Radius{}, kFinished<kFinish>};
    }
  } else {
    *next++ = steepening;
    if (!is_low) *next++ = {held_words_row<T>, scaling, Radius{}, kWords};
    *next++ = {change_reals_row<T>, scaling, Radius{}, kReals<T>};
  }
  if (!is_low) builder.read_originals_within(kHaloRadius);
  builder.step_by(kCell);
  builder.set_stages(stages, next);
}

// Starts a step on the luma, and calls define(Type<loaded samples>, Constant<Finish>).
template <class Define>
ACUTANCE_PLANNING void on_luma(Builder& builder, Define define) {
  builder.start_step(Part::luma);
  if (builder.has_bytes()) {
    builder.in_fixed_point([&](auto finish) { define(Type<std::uint8_t>{}, finish); });
  } else {
    builder.in_floating_point(4, [&](auto type) { define(type, Constant<Finish::add>{}); });
  }
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::automatic

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Auto& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::automatic;
  const Observer observer = observer_for(settings, builder);
  if (settings.averages()) {
    on_luma(builder, [&](auto type, auto finish) {
      using T = typename decltype(type)::type;
      builder.observe_with(observer);
      builder.set_stage(recalling_luma<T, decltype(finish)::value>(settings, builder));
    });
  }
  on_luma(builder, [&](auto type, auto finish) {
    if (!settings.averages()) builder.observe_with(observer);
    build_luma<typename decltype(type)::type, decltype(finish)::value>(settings, builder);
  });
  if (calms_colour(settings, builder.format())) build_calming(settings, builder);
}
