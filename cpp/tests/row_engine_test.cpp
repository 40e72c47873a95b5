// Rows that arrive one at a time, as from a sensor.
#include "core/row_engine.h"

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
  for (const NamedStencil& named : stencils()) {
    FrameFilter filter({kWidth, kHeight}, named.stencil, best_tier(), 1);
    const Plan& plan = filter.plan();
    Picture source(plan);
    Picture whole(plan);
    source.draw(Content::noise, 1);
    source.filter_into(whole, filter);

    // Scratch full of NaNs: nothing may depend on what was there.
    alignas(kAlignment) static std::byte memory[1 << 17];
    std::fill_n(memory, sizeof memory, std::byte{0xFF});
    Arena scratch(memory, sizeof memory);
    RowEngine engine(plan, plan.planes[0].tracks[0], kHeight, scratch);
    check(scratch.fits(), "too little scratch");

    for (int frame = 0; frame < 2; ++frame) {
      Picture by_rows(plan);
      std::vector<std::byte> line(kWidth);
      for (int y = engine.start(0); y < kHeight + plan.delay; ++y) {
        if (y < kHeight) std::copy_n(source.plane(0).row(y), kWidth, line.begin());
        engine.feed(y < kHeight ? line.data() : nullptr);
        std::fill(line.begin(), line.end(), std::byte{0});
        if (y >= plan.delay) engine.emit(nullptr, by_rows.plane(0).row(y - plan.delay));
      }
      check(by_rows.bytes() == whole.bytes(), "differs: " + named.name);
    }
  }
});

}  // namespace
}  // namespace acutance::test
