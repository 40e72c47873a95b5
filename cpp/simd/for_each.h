// A loop that is unrolled from the start, so that arrays which it indexes become registers.
#pragma once

namespace acutance::ACUTANCE_TIER {

template <int kCount, class Visit>
void for_each(Visit visit) {
  if constexpr (kCount > 0) {
    for_each<kCount - 1>(visit);
    visit(kCount - 1);
  }
}

}  // namespace acutance::ACUTANCE_TIER
