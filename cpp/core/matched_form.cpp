#include "core/matched_form.h"

#include <cstddef>
#include <iterator>

#include "core/filters.h"
#include "core/matched_table.h"

namespace acutance {
namespace {

struct Place {
  std::size_t below;
  double share;  // of the way to the next
};

template <std::size_t kCount>
Place place_of(double value, const double (&nodes)[kCount]) {
  std::size_t below = 0;
  while (below + 2 < kCount && nodes[below + 1] <= value) ++below;
  return {below, (value - nodes[below]) / (nodes[below + 1] - nodes[below])};
}

MatchedForm between(const MatchedForm& a, const MatchedForm& b, double share) {
  const auto mix = [share](double from, double to) { return from + (share * (to - from)); };
  MatchedForm form{
      {}, mix(a.outer, b.outer), mix(a.calm, b.calm), mix(a.busy, b.busy), mix(a.level, b.level)};
  for (int i = 0; i < MatchedForm::kRadius; ++i) form.taps[i] = mix(a.taps[i], b.taps[i]);
  return form;
}

}  // namespace

MatchedForm matched_form(double blur, double noise) {
  using namespace matched_table;
  static_assert(kBlurs[std::size(kBlurs) - 1] == kMaxMatchedBlur);
  static_assert(kNoises[std::size(kNoises) - 1] == kMaxMatchedNoise);

  const Place row = place_of(blur, kBlurs);
  const Place column = place_of(noise, kNoises);
  const auto along_row = [&](std::size_t index) {
    const MatchedForm* pair = kForms + (index * std::size(kNoises)) + column.below;
    return between(pair[0], pair[1], column.share);
  };
  return between(along_row(row.below), along_row(row.below + 1), row.share);
}

}  // namespace acutance
