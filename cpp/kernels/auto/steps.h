// What the planning of Auto's steps shares.
#pragma once

#include <cstdint>

#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::automatic {

inline constexpr int kMostStages = 20;

// Calls define(Type<loaded samples>, Constant<Finish>).
template <class Define>
ACUTANCE_PLANNING void choose_arithmetic(Builder& builder, Define define) {
  if (builder.has_bytes()) {
    builder.in_fixed_point([&](auto finish) { define(Type<std::uint8_t>{}, finish); });
  } else {
    builder.in_floating_point(4, [&](auto type) { define(type, Constant<Finish::add>{}); });
  }
}

template <class Define>
ACUTANCE_PLANNING void start_step(Part part, Builder& builder, Define define) {
  builder.start_step(part);
  choose_arithmetic(builder, define);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
