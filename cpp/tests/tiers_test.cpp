// Every tier, thread count and placement gives the bytes of the scalar tier on one thread.
#include <cstdint>
#include <set>
#include <string>

#include "core/frame_filter.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

Placement any_placement(Random& random) {
  return {random.below(2) * random.below(70), random.below(4) == 0, random.below(2) == 0};
}

std::vector<std::byte> scalar_result(const Format& format, const std::vector<Filter>& chain,
                                     Content content, std::uint64_t seed) {
  FrameFilter filter(format, chain, Tier::scalar, 1);
  Picture source(filter.plan());
  Picture target(filter.plan());
  source.draw(content, seed);
  source.filter_into(target, filter);
  return target.bytes();
}

void compare_tiers(const Format& format, const NamedChain& named, std::uint64_t seed) {
  Random random(seed);
  const auto content = static_cast<Content>(random.below(kContents));
  const std::vector<std::byte> expected = scalar_result(format, named.chain, content, seed);

  for (const Tier tier : tiers()) {
    const int threads = random.below(3) == 0 ? 2 + random.below(4) : 1;
    const bool in_place = random.below(2) == 0;
    const std::string name = named.name + ", " + describe(format) + ", " + name_of(tier) + ", " +
                             std::to_string(threads) + " threads" + (in_place ? ", in place" : "") +
                             ", seed " + std::to_string(seed);

    FrameFilter filter(format, named.chain, tier, threads);
    Picture source(filter.plan(), any_placement(random));
    Picture other(filter.plan(), any_placement(random));
    Picture& target = in_place ? source : other;
    source.draw(content, seed);
    const std::vector<std::byte> before = source.bytes();
    source.filter_into(target, filter);

    check(target.bytes() == expected, "differs from scalar: " + name);
    check(target.surroundings_intact(), "wrote outside the picture: " + name);
    check(in_place || source.bytes() == before, "changed its input: " + name);
  }
}

// Gives each case its own seed, whether or not a thinned run takes it.
class Trials {
 public:
  explicit Trials(std::uint64_t seed) : random_(seed) {}

  void compare(const Format& format, const NamedChain& named) {
    const std::uint64_t seed = random_.next();
    if (random_.below(thinning()) == 0) compare_tiers(format, named, seed);
  }

 private:
  Random random_;
};

// Past two of the widest vectors, so that every tail follows none, one and two whole ones.
constexpr int kWidest = 131;

const Test small_sizes("every filter at every small size", [] {
  Trials trials(1);
  for (const NamedChain& named : chains()) {
    for (int width = 1; width <= kWidest; ++width) {
      for (int height = 1; height <= 9; ++height) trials.compare({width, height}, named);
    }
  }
});

const Test every_width("every format at every small width", [] {
  Trials trials(2);
  Random random(3);
  for (int width = 1; width <= kWidest; ++width) {
    for (const Format& format : formats(width, 1 + random.below(5))) {
      trials.compare(format, chains()[random.below(static_cast<int>(chains().size()))]);
    }
  }
});

const Test every_pair("every filter in every format", [] {
  Trials trials(4);
  for (const NamedChain& named : chains()) {
    for (const Format& format : formats(1, 1)) trials.compare(format, named);
    for (const Format& format : formats(67, 70)) trials.compare(format, named);
    for (const Format& format : formats(301, 3)) trials.compare(format, named);
  }
});

// Out of place these run on the picture's own rows, and in place through the row engine.
const Test long_rows("long rows, at every alignment", [] {
  Trials trials(6);
  Random random(7);
  for (const NamedChain& named : chains()) {
    if (FrameFilter({1, 1}, named.chain, Tier::scalar).plan().first_step->stage_count > 1) continue;
    for (int width = 3000; width < 3064; ++width)
      trials.compare({width, 1 + random.below(7)}, named);
    for (const Format& format : formats(3001, 4)) trials.compare(format, named);
  }
});

const Test tall_bands("long delays in several bands", [] {
  Trials trials(8);
  for (const NamedChain& named : chains()) {
    const FrameFilter filter({1, 1}, named.chain, Tier::scalar);
    if (Sweep(filter.plan().first_step).delay(0) < 12) continue;
    for (int height = 10; height < 250; ++height) trials.compare({5, height}, named);
  }
});

const Test in_turn("a chain gives the bytes of its filters in turn", [] {
  Random random(1);
  for (const NamedChain& named : chains()) {
    if (named.chain.size() == 1) continue;
    for (const Format& format : formats(45, 50)) {
      if (random.below(thinning()) != 0) continue;
      const FrameFilter whole(format, named.chain, best_tier());
      Picture picture(whole.plan());
      picture.draw(Content::gentle, 9);
      for (const Filter& each : named.chain) {
        FrameFilter alone(format, {each}, best_tier());
        picture.filter_into(picture, alone);
      }
      check(picture.bytes() == scalar_result(format, named.chain, Content::gentle, 9),
            named.name + ", " + describe(format));
    }
  }
});

// Of the integer results, for the cases that the first release had or for the others.
std::uint64_t digest_of(bool first_release) {
  std::uint64_t digest = kEmptyDigest;
  const Content content = first_release ? Content::gentle : Content::soft;
  for (const NamedChain& named : chains()) {
    for (const Format& format : first_release ? formats(37, 6) : formats(37, 26)) {
      const bool was_released =
          &named - chains().data() < kFirstChains && format.layout <= kLastOfFirstLayouts;
      if (format.sample > Sample::u16 || was_released != first_release) continue;
      if (is_slow_to_plan(named, format)) continue;
      digest = digested(digest, scalar_result(format, named.chain, content, 5));
    }
  }
  return digest;
}

// The sweeps compare tiers within one build; this ties the builds for different CPUs together.
// A deliberate change to a kernel's rounding changes a digest, on all of them alike.
const Test same_everywhere("integer results are the same on every architecture", [] {
  const std::uint64_t released = digest_of(true);
  check(released == 9284360379071324180U, "the released digest is " + std::to_string(released));
  const std::uint64_t later = digest_of(false);
  check(later == 6343128441773269279U, "the later digest is " + std::to_string(later));
});

}  // namespace
}  // namespace acutance::test
