// Enlarges every channel with the Catmull-Rom cubic.
#include "kernels/plain_enlargement.h"

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Bicubic& settings,
                                                                          Builder& builder) {
  Stage stages[2];
  ACUTANCE_TIER::resampling::start_plain_step(settings, {}, stages, builder);
  builder.set_stages(stages);
}
