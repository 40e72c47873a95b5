// The network's stages are a file of their own, since they alone of Auto's have a use for VNNI.
#include "kernels/auto/network.h"

template <>
acutance::Stage* acutance::add_network_stages<acutance::Tier::ACUTANCE_TIER>(Effort effort,
                                                                             Stage* next,
                                                                             Builder& builder) {
  ACUTANCE_TIER::automatic::for_rounds(
      effort, [&](const auto& round) { next = round.add_stages(next, builder); });
  return next;
}
