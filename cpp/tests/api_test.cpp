// The C API gives the bytes of the core, whichever way the rows reach it, and names each fault.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "acutance.h"
#include "core/frame_filter.h"
#include "core/gaussian.h"
#include "tests/api_calls.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

void run_in_bands(const acutance_plan* plan, const Picture& source, Picture& target, int bands) {
  const auto [sources, targets] = Planes(source, target);
  Memory scratch(acutance_scratch_size(plan));
  for (int band = bands - 1; band >= 0; --band) {
    expect(acutance_run_band(plan, sources, targets, band, bands, scratch.data(), scratch.size()));
  }
}

// Through one buffer, which each result overwrites.
void run_by_rows(acutance_rows* rows, int delay, const Plane& plane, Picture& picture) {
  std::vector<std::byte> row(plane.row_bytes);
  for (int fed = 0; fed < plane.height + delay; ++fed) {
    const bool is_row = fed < plane.height;
    if (is_row) std::memcpy(row.data(), picture.plane(0).row(fed), row.size());
    std::int32_t y = 0;
    expect(acutance_rows_push(rows, is_row ? row.data() : nullptr, row.data(), &y));
    check(y == (fed < delay ? -1 : fed - delay), "a row came with another delay");
    if (y >= 0) std::memcpy(picture.plane(0).row(y), row.data(), row.size());
  }
}

void compare(const acutance_settings& settings, const Format& format,
             const std::vector<Filter>& chain) {
  const std::string name = "filter " + std::to_string(settings.filter) + ", " + describe(format);
  FrameFilter core(format, chain, Tier::scalar, 1);
  const Built built(settings);
  Picture source(core.plan().input, {3, true, false});
  Picture target(core.plan().input);
  source.draw(Content::gentle, 1);
  source.filter_into(target, core);
  const std::vector<std::byte> expected = target.bytes();

  target.draw(Content::noise, 2);
  run_in_bands(built.plan, source, target, 3);
  check(target.bytes() == expected && target.surroundings_intact(), "in bands: " + name);
  run_in_bands(built.plan, source, source, 1);
  check(source.bytes() == expected && source.surroundings_intact(), "in place: " + name);

  if (core.plan().input.plane_count > 1) return;
  Memory memory(acutance_rows_size(built.plan));
  acutance_rows* rows = nullptr;
  expect(acutance_rows_begin(built.plan, memory.data(), memory.size(), &rows));
  for (const Content content : {Content::noise, Content::gentle}) {
    target.draw(content, 1);
    run_by_rows(rows, acutance_delay(built.plan), core.plan().input.planes[0], target);
  }
  check(target.bytes() == expected, "the second frame, by rows: " + name);
}

void compare_enlarged(const char* text, const Format& format, const std::vector<Filter>& chain) {
  acutance_settings settings = settings_for(format, ACUTANCE_RATIONAL);
  settings.text = text;
  settings.output_width = 50;
  settings.output_height = 70;
  const Built built(settings);
  FrameFilter core(format, chain, Tier::scalar, 1);
  Picture source(core.plan().input, {3, true, false});
  Picture target(core.plan().output());
  source.draw(Content::soft, 1);
  source.filter_into(target, core);
  const std::vector<std::byte> expected = target.bytes();
  target.draw(Content::noise, 2);
  run_in_bands(built.plan, source, target, Sweep(core.plan().first_step).next() ? 1 : 3);
  check(target.bytes() == expected && target.surroundings_intact(), describe(format));

  const Planes in_place(target, target);
  Memory scratch(acutance_scratch_size(built.plan));
  expect(
      acutance_run(built.plan, in_place.sources, in_place.targets, scratch.data(), scratch.size()),
      ACUTANCE_BAD_PLANE);
  acutance_rows* rows = nullptr;
  expect(acutance_rows_begin(built.plan, scratch.data(), scratch.size(), &rows),
         format.layout == Layout::i420 ? ACUTANCE_BAD_FORMAT : ACUTANCE_NEEDS_FRAME);
}

const Test enlarging("the C API enlarges as the core does, and does not reduce", [] {
  for (const Layout layout : {Layout::rgb, Layout::i420}) {
    const Format format{24, 30, layout};
    const Bicubic size{50, 70, layout == Layout::rgb ? 0.5 : 0.25};
    compare_enlarged(nullptr, format, {Rational{}, size});
    compare_enlarged("auto", format, {EnlargingAuto{{}, size}});
    compare_enlarged("auto laplacian", format, {Auto{}, Laplacian{}, size});
    compare_enlarged("laplacian auto", format, {Laplacian{}, EnlargingAuto{{}, size}});
    compare_enlarged("auto:light=linear", format, {in_linear_light(Auto{}), size});
  }
  acutance_settings settings = settings_for({24, 30}, ACUTANCE_RATIONAL);
  settings.output_width = 23;
  std::size_t size = 0;
  expect(acutance_plan_size(&settings, &size), ACUTANCE_BAD_FORMAT);
});

const Test same_bytes("the C API gives the core's bytes", [] {
  double taps[2][19];
  const Mask narrow{gaussian_taps(1, taps[0]), gaussian_taps(1, taps[0])};
  double spaced[19];
  Mask wide{gaussian_taps(6, taps[1]), spaced_gaussian_taps(6, spaced), 2, 1};
  wide.limit = 9;
  wide.spacing = gaussian_spacing(6);
  for (const auto& [width, height] : {std::pair{1, 1}, {70, 2}, {37, 45}}) {
    for (const Format& format : formats(width, height)) {
      compare(settings_for(format, ACUTANCE_RATIONAL), format, {Rational{}});
      compare(settings_for(format, ACUTANCE_LAPLACIAN), format, {Laplacian{}});
      compare(settings_for(format, ACUTANCE_MATCHED), format, {Matched{}});
      acutance_settings settings = settings_for(format, ACUTANCE_GAUSSIAN);
      compare(settings, format, {narrow});
      settings.gaussian = {6, 2, 1, 9};
      compare(settings, format, {wide});
      settings.text = "laplacian:amount=0.25 gaussian:sigma=2";
      compare(settings, format, {Laplacian{0.25}, Gaussian{2}});
    }
    for (const Format& format : formats(width, height, Light::linear)) {
      acutance_settings settings = settings_for(format, ACUTANCE_GAUSSIAN);
      settings.text = "gaussian:light=linear rational";
      compare(settings, format, {in_linear_light(Gaussian{}), Rational{}});
    }
  }
});

const Test stated_delays("the C API's delays are as stated", [] {
  constexpr int kDelays[] = {1, 1, 3, 7};
  for (int filter = 0; filter < 4; ++filter) {
    const Built built(settings_for({8, 8}, filter));
    check(acutance_delay(built.plan) == kDelays[filter], "filter " + std::to_string(filter));
  }
});

const Test bad_settings("the C API names bad settings", [] {
  const auto refused = [](acutance_status wanted, auto change) {
    acutance_settings settings = settings_for({8, 8}, ACUTANCE_RATIONAL);
    change(settings);
    std::size_t size = 0;
    expect(acutance_plan_size(&settings, &size), wanted);
  };
  refused(ACUTANCE_BAD_ARGUMENT, [](auto& settings) { settings = {}; });
  refused(ACUTANCE_BAD_ARGUMENT, [](auto& settings) { acutance_defaults_sized(&settings, 24); });
  refused(ACUTANCE_BAD_ARGUMENT, [](auto& settings) { settings.size += 8; });
  refused(ACUTANCE_BAD_FORMAT, [](auto& settings) { settings.range = 2; });
  refused(ACUTANCE_BAD_FILTER, [](auto& settings) { settings.text = "rational blurry"; });
  refused(ACUTANCE_BAD_FORMAT, [](auto& settings) { settings.width = 0; });
  refused(ACUTANCE_BAD_FORMAT, [](auto& settings) { settings.layout = 256; });
  refused(ACUTANCE_BAD_FILTER, [](auto& settings) { settings.filter = -1; });
  refused(ACUTANCE_BAD_FILTER, [](auto& settings) { settings.rational.amount = std::nan(""); });
  refused(ACUTANCE_BAD_FILTER, [](auto& settings) {
    settings.filter = ACUTANCE_GAUSSIAN;
    settings.gaussian.sigma = 1e300;
  });
});

const Test bad_calls("the C API names bad calls", [] {
  const acutance_settings settings = settings_for({8, 2}, ACUTANCE_RATIONAL);
  const Built built(settings);
  Memory small(300);
  const acutance_plan* plan = built.plan;
  expect(acutance_plan_build(&settings, small.data(), small.size(), &plan), ACUTANCE_SMALL_MEMORY);
  check(plan == nullptr, "a failed build gave a plan");

  std::uint8_t pixels[32] = {};
  Memory scratch(acutance_scratch_size(built.plan));
  const auto run = [&](acutance_source source, acutance_target target, int bands = 1) {
    return acutance_run_band(built.plan, &source, &target, 0, bands, scratch.data(),
                             scratch.size());
  };
  expect(run({pixels, 7}, {pixels + 16, 8}), ACUTANCE_BAD_PLANE);
  expect(run({nullptr, 8}, {pixels, 8}), ACUTANCE_BAD_PLANE);
  expect(run({pixels, 8}, {pixels, 16}), ACUTANCE_BAD_PLANE);
  expect(run({pixels, 8}, {pixels, 8}, 2), ACUTANCE_BAD_PLANE);
  expect(run({pixels, 8}, {pixels, 8}, 0), ACUTANCE_BAD_ARGUMENT);
  scratch = Memory(100);
  expect(run({pixels, 8}, {pixels, 8}), ACUTANCE_SMALL_MEMORY);

  acutance_rows* rows = nullptr;
  expect(acutance_rows_begin(built.plan, small.data(), small.size(), &rows), ACUTANCE_SMALL_MEMORY);
  Memory memory(acutance_rows_size(built.plan));
  expect(acutance_rows_begin(built.plan, memory.data(), memory.size(), &rows));
  std::int32_t y = 0;
  expect(acutance_rows_push(rows, nullptr, pixels, &y), ACUTANCE_BAD_ORDER);
  expect(acutance_rows_push(rows, pixels, pixels, &y));
  expect(acutance_rows_push(rows, pixels, pixels, &y));
  expect(acutance_rows_push(rows, pixels, pixels, &y), ACUTANCE_BAD_ORDER);
});

}  // namespace
}  // namespace acutance::test
