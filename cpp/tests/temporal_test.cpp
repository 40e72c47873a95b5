// A video that is averaged over time has the same bytes on every tier, thread count and CPU.
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "core/frame_filter.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

struct Run {
  Tier tier = Tier::scalar;
  int threads = 1;
  Placement placement = {};
  bool in_place = false;
};

// The last of four frames of a still, noisy scene, whose first rows change for the third.
std::vector<std::byte> last_frame(const Format& format, const Auto& settings, const Run& run) {
  FrameFilter filter(format, {settings}, run.tier, run.threads);
  const Plan& plan = filter.plan();
  Picture source(plan.input, run.placement);
  Picture other(plan.input, run.placement);
  Picture& target = run.in_place ? source : other;
  OwnedHistory history;
  for (const std::uint64_t frame : {1, 2, 3, 4}) {
    source.draw(Content::soft, frame);
    for (int y = 0; frame == 3 && y < format.height / 8; ++y) {
      std::memset(source.plane(0).row(y), 0, plan.input.planes[0].row_bytes);
    }
    source.filter_into(target, filter, &history);
  }
  check(target.surroundings_intact(), "wrote outside: " + describe(format));
  return target.bytes();
}

const Test each_tier("every tier and thread count averages as the scalar one does", [] {
  Random random(3);
  for (const Format& kind : formats(2, 1)) {
    Format format = kind;
    const bool is_packed = format.layout == Layout::yuyv || format.layout == Layout::uyvy;
    const bool is_wide = random.below(2) == 0;
    format.width = 1 + random.below(is_wide ? 140 : 30);
    format.width += is_packed ? format.width % 2 : 0;
    format.height = 1 + random.below(is_wide ? 30 : 90);
    const Auto settings{0.25 * (2 + random.below(4)), static_cast<Effort>(random.below(3)), 1,
                        0.25 * (1 + random.below(4))};
    const std::vector<std::byte> expected = last_frame(format, settings, {});
    for (const Tier tier : tiers()) {
      const Placement placement{random.below(4), random.below(2) == 0, random.below(2) == 0};
      const Run run{tier, 1 + random.below(3), placement, random.below(2) == 0};
      check(last_frame(format, settings, run) == expected,
            name_of(tier) + (", " + describe(format)));
    }
  }
});

const Test everywhere("averages are the same on every architecture", [] {
  std::uint64_t digest = kEmptyDigest;
  for (const Format& format : formats(69, 42)) {
    if (format.sample > Sample::u16 || format.channels == Channels::all) continue;
    const std::vector<std::byte> averaged = last_frame(format, {1, Effort::normal, 1, 1}, {});
    check(averaged != last_frame(format, {}, {}), "nothing was averaged: " + describe(format));
    digest = digested(digest, averaged);
  }
  check(digest == 10856351445796470398U, "the digest is " + std::to_string(digest));
});

}  // namespace
}  // namespace acutance::test
