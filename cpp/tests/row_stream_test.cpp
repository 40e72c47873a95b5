// Rows that arrive one at a time, as from a sensor.
#include "core/row_stream.h"

#include <algorithm>
#include <vector>

#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

const Test row_by_row("rows fed through one reused buffer give the frame's bytes", [] {
  constexpr int kWidth = 70;
  constexpr int kHeight = 23;
  for (const NamedChain& named : chains()) {
    FrameFilter filter({kWidth, kHeight}, chain_for(named, {kWidth, kHeight}), best_tier(), 1);
    const Plan& plan = filter.plan();
    if (plan.enlarges()) continue;
    Picture source(plan.input);
    Picture whole(plan.input);
    source.draw(Content::noise, 1);
    OwnedHistory history;
    source.filter_into(whole, filter, &history);
    if (Sweep(plan.first_step).next()) continue;

    // Scratch full of NaNs: nothing may depend on what was there.
    alignas(kAlignment) static std::byte memory[1 << 20];
    std::fill_n(memory, sizeof memory, std::byte{0xFF});
    Arena scratch(memory, sizeof memory);
    const Sweep sweep(plan.first_step);
    RowStream stream(sweep, 0, {true}, scratch);
    check(scratch.fits(), "too little scratch");

    for (int frame = 0; frame < 2; ++frame) {
      Picture by_rows(plan.input);
      std::vector<std::byte> line(kWidth);
      stream.start(0, kHeight, history.for_plan(plan).state());
      for (int y = 0; y < kHeight + sweep.delay(0); ++y) {
        if (y < kHeight) std::copy_n(source.plane(0).row(y), kWidth, line.begin());
        const int due = stream.due();
        stream.push(y < kHeight ? line.data() : nullptr, nullptr, {line.data(), 0});
        if (stream.due() > due) std::copy(line.begin(), line.end(), by_rows.plane(0).row(due));
      }
      check(by_rows.bytes() == whole.bytes(), "differs: " + named.name);
    }
  }
});

}  // namespace
}  // namespace acutance::test
