// Matched, with constants that come from its settings. Auto shares the stages.
#include "kernels/matched.h"

#include <cstdint>

#include "core/matched_form.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::matched {
namespace {

template <int kRadius>
ACUTANCE_PLANNING void build_fixed(const FixedConstants& fixed, Builder& builder) {
  builder.in_fixed_point([&](auto finish) {
    constexpr Finish kFinish = decltype(finish)::value;
    const auto* kept = builder.keep(fixed);
    builder.set_stages<4>(
        {{fixed_across_row<kRadius>, kept, Radius{kRadius, 0}, kLaneWords},
         {fixed_down_row<kRadius>, kept, Radius{0, kRadius}, kWords},
         {fixed_bends_row, kept, Radius{2, 2}, kBends<std::uint8_t, std::int16_t>},
         {fixed_row<kFinish>, kept, Radius{2, 2}, kFinished<kFinish>}});
  });
}

template <int kRadius, class T>
ACUTANCE_PLANNING void build_real(const MatchedForm& form, double strength, Builder& builder) {
  const Kernel kernel(form);
  const auto* taps = builder.keep(blur::real_weights<T>({kernel.weights, kRadius}, builder));
  const auto* kept = builder.keep(real_constants<T>(form, strength, builder.level_scale()));
  builder.set_stages<4>({{blur::real_across_row<kRadius, T>, taps, Radius{kRadius, 0}, kReals<T>},
                         {blur::real_down_row<kRadius, T>, taps, Radius{0, kRadius}, kReals<T>},
                         {real_bends_row<T>, kept, Radius{2, 2}, kBends<T, T>},
                         {real_row<T>, kept, Radius{2, 2}, kReals<T>}});
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::matched

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Matched& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::matched;
  const MatchedForm form = matched_form(settings.blur, settings.noise);
  const Scales scales(form, settings.strength);
  if (builder.has_bytes() && scales.will_do()) {
    (radius_of(form) == 3 ? build_fixed<3> : build_fixed<4>)(scales.constants(), builder);
    return;
  }
  builder.in_floating_point(100 * settings.strength, [&](auto type) {
    using T = typename decltype(type)::type;
    (radius_of(form) == 3 ? build_real<3, T> : build_real<4, T>)(form, settings.strength, builder);
  });
}
