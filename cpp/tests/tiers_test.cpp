// Whole plans: every tier, thread count and placement gives the bytes of the scalar tier on one
// thread. stages_test.cpp goes through each kernel's widths and extremes.
#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "core/frame_filter.h"
#include "core/layout.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

Placement any_placement(Random& random) {
  return {random.below(2) * random.below(70), random.below(4) == 0, random.below(2) == 0};
}

std::vector<std::byte> result_of(const Format& format, const std::vector<Filter>& chain, Tier tier,
                                 Content content) {
  FrameFilter filter(format, chain, tier, 1);
  Picture source(filter.plan().input);
  Picture target(filter.plan().output());
  source.draw(content, 5);
  source.filter_into(target, filter);
  return target.bytes();
}

void compare(const Format& format, const NamedChain& named, Tier tier, int threads, Content content,
             const std::vector<std::byte>& expected, Random& random) {
  FrameFilter filter(format, chain_for(named, format), tier, threads);
  const Plan& plan = filter.plan();
  const bool in_place = plan.output().format == format && random.below(2) == 0;
  const std::string name = named.name + ", " + describe(format) + ", " + name_of(tier) + ", " +
                           std::to_string(threads) + " threads" + (in_place ? ", in place" : "");
  Picture source(plan.input, any_placement(random));
  Picture other(plan.output(), any_placement(random));
  Picture& target = in_place ? source : other;
  source.draw(content, 5);
  const std::vector<std::byte> before = source.bytes();
  source.filter_into(target, filter);

  check(target.bytes() == expected, "differs: " + name);
  check(target.surroundings_intact(), "wrote outside the picture: " + name);
  check(in_place || source.bytes() == before, "changed its input: " + name);
}

// Returns the scalar tier's result.
std::vector<std::byte> compare_tiers(const Format& format, const NamedChain& named, Content content,
                                     Random& random) {
  std::vector<std::byte> expected =
      result_of(format, chain_for(named, format), Tier::scalar, content);
  for (const Tier tier : tiers()) {
    if (tier == Tier::scalar) continue;
    compare(format, named, tier, random.below(4) == 0 ? 3 : 1, content, expected, random);
  }
  return expected;
}

// The digest ties the builds for different CPUs together. A deliberate change to a kernel's
// rounding changes it, on all of them alike.
const Test every_pair("every filter in every format, and the same on every architecture", [] {
  Random random(1);
  std::uint64_t digest = kEmptyDigest;
  for (const NamedChain& named : chains()) {
    for (const Format& format : formats(37, 17, light_of(named.chain[0]))) {
      const std::vector<std::byte> result = compare_tiers(format, named, Content::soft, random);
      if (format.sample <= Sample::u16) digest = digested(digest, result);
    }
  }
  check(digest == 5269326679022800967U, "the digest is " + std::to_string(digest));
});

const Test small_sizes("every filter on pictures smaller than its reach", [] {
  Random random(2);
  for (const NamedChain& named : chains()) {
    for (int height = 1; height <= 9; ++height) {
      const std::vector<Format> all = formats(1 + random.below(5), height);
      compare_tiers(all[random.below(static_cast<int>(all.size()))], named, Content::noise, random);
    }
  }
});

// Out of place these run on the picture's own rows, and in place through the row engine.
const Test long_rows("long rows, at every alignment", [] {
  Random random(3);
  for (const NamedChain& named : chains()) {
    if (named.name != "rational" && named.name != "laplacian") continue;
    for (int i = 0; i < 64; ++i) {
      compare_tiers({3000 + i, 1 + (i % 4)}, named, Content::noise, random);
    }
    for (const Format& format : formats(3001, 2))
      compare_tiers(format, named, Content::noise, random);
  }
});

// The heights take the bands' edges through every phase of the spaced rows.
const Test bands("bands join, for every filter", [] {
  Random random(4);
  for (const NamedChain& named : chains()) {
    const FrameFilter any({2, 2}, chain_for(named, {2, 2}), Tier::scalar);
    const int least = 12 * (Sweep(any.plan().first_step).delay(0) + 1);
    for (int height = least; height < least + 12; ++height) {
      const Format format{9, height, height % 3 == 0 ? Layout::rgb : Layout::i420,
                          static_cast<Channels>(height % 2)};
      const auto expected = result_of(format, chain_for(named, format), best_tier(), Content::soft);
      compare(format, named, best_tier(), 3, Content::soft, expected, random);
    }
  }
});

const Test in_turn("a chain gives the bytes of its filters in turn", [] {
  for (const NamedChain& named : chains()) {
    if (named.chain.size() == 1) continue;
    for (const Format& format : formats(19, 21, light_of(named.chain[0]))) {
      const std::vector<Filter> chain = chain_for(named, format);
      std::deque<Picture> pictures;
      pictures.emplace_back(geometry_of(format)).draw(Content::gentle, 5);
      Format current = format;
      for (const Filter& each : chain) {
        FrameFilter alone(current, {each}, best_tier(), 1);
        const Picture& source = pictures.back();
        source.filter_into(pictures.emplace_back(alone.plan().output()), alone);
        current = alone.plan().output().format;
      }
      check(pictures.back().bytes() == result_of(format, chain, best_tier(), Content::gentle),
            named.name + ", " + describe(format));
    }
  }
});

}  // namespace
}  // namespace acutance::test
