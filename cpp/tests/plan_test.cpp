// What a plan accepts, chooses and needs.
#include <cmath>
#include <vector>

#include "core/frame_filter.h"
#include "core/gaussian.h"
#include "tests/cases.h"
#include "tests/harness.h"

namespace acutance::test {
namespace {

Status plan_in(Arena& memory, const Format& format, const std::vector<Filter>& chain, Tier tier) {
  Plan plan{};
  Planner planner(format, tier, memory, plan);
  for (const Filter& filter : chain) planner.add(filter);
  return planner.status();
}

Status status_of(const Format& format, const Filter& filter, Tier tier = Tier::scalar) {
  alignas(kAlignment) std::byte memory[2048];
  Arena arena(memory, sizeof memory);
  return plan_in(arena, format, {filter}, tier);
}

const Test bad_formats("bad formats are refused", [] {
  check(status_of({1, 1}, Rational{}) == Status::ok, "refused 1x1");
  for (const Format& format :
       {Format{0, 1}, Format{1, -1}, Format{kMaxSide + 1, 1}, Format{3, 1, Layout::yuyv},
        Format{1, 1, Layout::grey, Channels::luma, Sample::u16, 7},
        Format{1, 1, Layout::grey, Channels::luma, Sample::u16, 17}}) {
    check(status_of(format, Rational{}) == Status::bad_format, "accepted " + describe(format));
  }
});

const Test bad_settings("bad settings are refused", [] {
  const double one[] = {1};
  const double broken[] = {0.5, NAN};
  const Taps taps{one, 0};
  const Filter bad[] = {Rational{NAN},
                        Rational{-1},
                        Rational{1, 0},
                        Laplacian{INFINITY},
                        Laplacian{1, 6},
                        Laplacian{1, 4, 0},
                        Matched{NAN},
                        Matched{4.1},
                        Matched{1, 41},
                        Matched{1, 1, -1},
                        Auto{11},
                        Auto{1, Effort::low, 2.1},
                        Gaussian{0},
                        Gaussian{1, 1, -1},
                        Bicubic{0, 1},
                        Bicubic{2, 2, NAN},
                        in_linear_light(Bicubic{2, 2}),
                        Mask{},
                        Mask{taps, {broken, 1}},
                        Mask{taps, {one, -1}},
                        Mask{taps, taps, NAN},
                        Mask{taps, taps, 1, -1},
                        Mask{taps, taps, 1, 0, Threshold::soft, 1, MaskOutput::sharpened, 0}};
  for (const Filter& filter : bad) {
    check(status_of({1, 1}, filter) == Status::bad_filter,
          "accepted filter " + std::to_string(&filter - bad));
  }
});

const Test bad_enlargements("a step may not reduce, nor Auto follow one that enlarges", [] {
  check(status_of({4, 4}, Bicubic{8, 3}) == Status::bad_filter, "it reduces");
  Arena measured;
  check(plan_in(measured, {4, 4}, {Bicubic{8, 8}, Auto{}}, Tier::scalar) == Status::bad_filter,
        "Auto follows");
});

const Test foreign_tier("another architecture's tier is refused", [] {
  const Tier foreign = is_available(Tier::neon) ? Tier::avx2 : Tier::neon;
  check(status_of({1, 1}, Rational{}, foreign) == Status::tier_unavailable, "accepted it");
});

const Test short_memory("a plan measures its memory, and refuses less", [] {
  for (const NamedChain& named : chains()) {
    Arena measured;
    check(plan_in(measured, {9, 9}, chain_for(named, {9, 9}), best_tier()) == Status::no_memory,
          "needed no memory: " + named.name);
    alignas(kAlignment) std::byte memory[32768];
    check(measured.used() <= sizeof memory, "the test has too little memory: " + named.name);
    for (const std::size_t size : {measured.used() - 1, measured.used()}) {
      Arena arena(memory, size);
      const Status status = plan_in(arena, {9, 9}, chain_for(named, {9, 9}), best_tier());
      check((status == Status::ok) == (size == measured.used()), "wrong size: " + named.name);
    }
  }
});

const Test fixed_point("ordinary 8-bit settings run in fixed point", [] {
  const auto is_fixed = [](const Filter& filter) {
    const FrameFilter planned({64, 64}, {filter}, best_tier());
    return planned.plan().first_step->arithmetic == Arithmetic::fixed;
  };
  for (const double amount : {0.0, 0.5, 1.2, 4.0}) {
    check(is_fixed(Rational{amount}) && is_fixed(Laplacian{amount}), "a 3x3 stencil does not");
    for (const double sigma : {0.3, 0.45, 1.0, 2.0, 3.0}) {
      std::vector<double> weights(gaussian_radius(sigma) + 1);
      const Taps taps = gaussian_taps(sigma, weights.data());
      check(is_fixed(Mask{taps, taps, amount}), "sigma " + std::to_string(sigma) + " does not");
    }
  }
  check(is_fixed(Gaussian{5}) && is_fixed(Gaussian{13}), "spaced rows do not");
});

const Test few_rows("scratch is a few rows, whatever the height", [] {
  const auto scratch = [](int height) {
    return FrameFilter({1920, height}, {Rational{}}, best_tier(), 1).scratch_bytes();
  };
  check(scratch(1080) == scratch(100000), "it grows with the height");
  check(scratch(1080) < std::size_t{4} * 1920, "it is " + std::to_string(scratch(1080)) + " bytes");
});

}  // namespace
}  // namespace acutance::test
