// Every tier, thread count and placement gives the bytes of the scalar tier on one thread.
#include <cstdint>
#include <set>
#include <string>
#include <variant>

#include "core/frame_filter.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

Placement any_placement(Random& random) {
  return {random.below(2) * random.below(70), random.below(4) == 0, random.below(2) == 0};
}

std::vector<std::byte> scalar_result(const Format& format, const Stencil& stencil, Content content,
                                     std::uint64_t seed) {
  FrameFilter filter(format, stencil, Tier::scalar, 1);
  Picture source(filter.plan());
  Picture target(filter.plan());
  source.draw(content, seed);
  source.filter_into(target, filter);
  return target.bytes();
}

void compare_tiers(const Format& format, const NamedStencil& named, std::uint64_t seed) {
  Random random(seed);
  const auto content = static_cast<Content>(random.below(kContents));
  const std::vector<std::byte> expected = scalar_result(format, named.stencil, content, seed);

  for (const Tier tier : tiers()) {
    const int threads = random.below(3) == 0 ? 2 + random.below(4) : 1;
    const bool in_place = random.below(2) == 0;
    const std::string name = named.name + ", " + describe(format) + ", " + name_of(tier) + ", " +
                             std::to_string(threads) + " threads" + (in_place ? ", in place" : "") +
                             ", seed " + std::to_string(seed);

    FrameFilter filter(format, named.stencil, tier, threads);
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
class Sweep {
 public:
  explicit Sweep(std::uint64_t seed) : random_(seed) {}

  void compare(const Format& format, const NamedStencil& named) {
    const std::uint64_t seed = random_.next();
    if (random_.below(thinning()) == 0) compare_tiers(format, named, seed);
  }

 private:
  Random random_;
};

// Past two of the widest vectors, so that every tail follows none, one and two whole ones.
constexpr int kWidest = 131;

const Test small_sizes("every stencil at every small size", [] {
  Sweep sweep(1);
  for (const NamedStencil& named : stencils()) {
    for (int width = 1; width <= kWidest; ++width) {
      for (int height = 1; height <= 9; ++height) sweep.compare({width, height}, named);
    }
  }
});

const Test every_width("every format at every small width", [] {
  Sweep sweep(2);
  Random random(3);
  for (int width = 1; width <= kWidest; ++width) {
    for (const Format& format : formats(width, 1 + random.below(5))) {
      sweep.compare(format, stencils()[random.below(static_cast<int>(stencils().size()))]);
    }
  }
});

const Test every_pair("every stencil in every format", [] {
  Sweep sweep(4);
  for (const NamedStencil& named : stencils()) {
    for (const Format& format : formats(1, 1)) sweep.compare(format, named);
    for (const Format& format : formats(67, 70)) sweep.compare(format, named);
    for (const Format& format : formats(301, 3)) sweep.compare(format, named);
  }
});

// Out of place these run on the picture's own rows, and in place through the row engine.
const Test long_rows("long rows, at every alignment", [] {
  Sweep sweep(6);
  Random random(7);
  for (const NamedStencil& named : stencils()) {
    if (FrameFilter({1, 1}, named.stencil, Tier::scalar).plan().stage_count > 1) continue;
    for (int width = 3000; width < 3064; ++width)
      sweep.compare({width, 1 + random.below(7)}, named);
    for (const Format& format : formats(3001, 4)) sweep.compare(format, named);
  }
});

const Test tall_bands("wide blurs in several bands", [] {
  Sweep sweep(8);
  for (const NamedStencil& named : stencils()) {
    const auto* mask = std::get_if<Mask>(&named.stencil);
    if (mask == nullptr || mask->spacing == 1) continue;
    for (int height = 10; height < 250; ++height) sweep.compare({5, height}, named);
  }
});

const Test own_code("each tier runs its own kernels", [] {
  constexpr std::size_t kVectorBytes[] = {1, 16, 32, 64, 64, sizeof(void*) == 8 ? 32 : 16};
  for (const NamedStencil& named : stencils()) {
    for (const Format& format : formats(8, 8)) {
      std::set<std::uintptr_t> kernels;
      for (const Tier tier : tiers()) {
        const FrameFilter filter(format, named.stencil, tier, 1);
        const Plan& plan = filter.plan();
        const std::string name = named.name + ", " + describe(format) + ", " + name_of(tier);
        // Both are written by the tier's own code, from its own constants.
        check(plan.tier == tier && plan.vector_bytes == kVectorBytes[static_cast<int>(tier)],
              "planned by another tier: " + name);
        const auto kernel = reinterpret_cast<std::uintptr_t>(plan.stages[0].run);
        check(kernels.insert(kernel).second, "shares a kernel with another tier: " + name);
      }
    }
  }
});

// The sweeps compare tiers within one build; this ties the builds for different CPUs together.
// A deliberate change to a kernel's rounding changes the digest, on all of them alike.
const Test same_everywhere("integer results are the same on every architecture", [] {
  constexpr std::uint64_t kDigestOnX86 = 11025405770961423021U;
  std::uint64_t digest = 0xCBF29CE484222325U;  // FNV-1a
  for (const NamedStencil& named : stencils()) {
    for (const Format& format : formats(37, 6)) {
      if (format.sample > Sample::u16) continue;
      for (const std::byte byte : scalar_result(format, named.stencil, Content::gentle, 5)) {
        digest = (digest ^ static_cast<std::uint64_t>(byte)) * 0x100000001B3U;
      }
    }
  }
  check(digest == kDigestOnX86, "the digest is " + std::to_string(digest));
});

}  // namespace
}  // namespace acutance::test
