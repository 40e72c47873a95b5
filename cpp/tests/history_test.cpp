// Histories through the C API: every way in gives the bytes of the core, and each fault is named.
#include <cstdint>
#include <string>
#include <vector>

#include "acutance.h"
#include "core/frame_filter.h"
#include "tests/api_calls.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

Built built_for(const Format& format, const char* text) {
  acutance_settings settings = settings_for(format, ACUTANCE_RATIONAL);
  settings.text = text;
  return Built(settings);
}

struct Video {
  explicit Video(const acutance_plan* plan)
      : memory(acutance_history_size(plan)), scratch(acutance_scratch_size(plan)) {
    expect(acutance_history_begin(plan, memory.data(), memory.size(), &history));
  }

  acutance_status next(const acutance_plan* plan, const Picture& source, const Picture& target) {
    const auto [sources, targets] = Planes(source, target);
    return acutance_run_next(plan, history, sources, targets, scratch.data(), scratch.size());
  }
  acutance_status observe(const acutance_plan* plan, const Picture& source) {
    return acutance_observe(plan, history, Planes(source, source).sources, scratch.data(),
                            scratch.size());
  }
  acutance_status band(const acutance_plan* plan, const Picture& source, const Picture& target,
                       int index) {
    const auto [sources, targets] = Planes(source, target);
    return acutance_run_observed(plan, history, sources, targets, index, 3, scratch.data(),
                                 scratch.size());
  }

  Memory memory;
  Memory scratch;
  acutance_history* history = nullptr;
};

struct InTeam : Video {
  explicit InTeam(const acutance_plan* plan) : Video(plan), shared(acutance_team_size(plan, 3)) {
    expect(acutance_team_begin(plan, 3, shared.data(), shared.size() - kAlignment, &team),
           ACUTANCE_SMALL_MEMORY);
    expect(acutance_team_begin(plan, 3, shared.data(), shared.size(), &team));
  }

  // The last band runs first, so each finds its neighbour's rows overwritten.
  [[nodiscard]] acutance_status in_place(const Picture& picture) const {
    const auto backwards = [](void*, std::int32_t, std::int32_t count, Runner::Task task,
                              void* work) {
      while (count > 0) task(work, --count);
    };
    const auto [sources, targets] = Planes(picture, picture);
    return acutance_team_run(team, history, sources, targets, backwards, nullptr);
  }

  Memory shared;
  acutance_team* team = nullptr;
};

void run_by_rows(const acutance_plan* plan, const Video& video, const Plane& plane,
                 const Picture& picture) {
  Memory memory(acutance_rows_size(plan));
  acutance_rows* rows = nullptr;
  expect(acutance_rows_begin_observed(plan, video.history, memory.data(), memory.size(), &rows));
  for (int fed = 0, y = -1; fed < plane.height + acutance_delay(plan); ++fed) {
    const std::byte* row = fed < plane.height ? picture.plane(0).row(fed) : nullptr;
    std::int32_t done = 0;
    expect(acutance_rows_push(rows, row, picture.plane(0).row(y + 1), &done));
    y = done;
  }
}

void compare(const Format& format, const char* text, const std::vector<Filter>& chain) {
  const std::string name = text + (", " + describe(format));
  FrameFilter core(format, chain, best_tier(), 1);
  const Built built = built_for(format, text);
  OwnedHistory history;
  Video whole(built.plan);
  Video in_bands(built.plan);
  const InTeam in_team(built.plan);
  Picture source(core.plan().input, {3, true, false});
  Picture target(core.plan().input);

  for (const std::uint64_t frame : {1, 2, 3}) {
    source.draw(Content::soft, frame);
    source.filter_into(target, core, &history);
    const std::vector<std::byte> expected = target.bytes();
    check(expected != source.bytes(), "nothing changed: " + name);

    target.draw(Content::noise, 2);
    expect(in_bands.observe(built.plan, source));
    for (const int band : {2, 0, 1}) expect(in_bands.band(built.plan, source, target, band));
    check(target.bytes() == expected, "in bands: " + name);
    if (core.plan().input.plane_count == 1 && core.plan().reference_bytes == 0) {
      target.draw(Content::soft, frame);
      run_by_rows(built.plan, in_bands, core.plan().input.planes[0], target);
      check(target.bytes() == expected, "by rows: " + name);
    }
    target.draw(Content::soft, frame);
    expect(in_team.in_place(target));
    check(target.bytes() == expected, "in a team: " + name);
    expect(whole.next(built.plan, source, source));
    check(source.bytes() == expected && source.surroundings_intact(), "in place: " + name);
  }
}

const Test same_bytes("a video through the C API gives the core's bytes", [] {
  for (const Format& format : formats(19, 67)) {
    compare(format, "auto rational", {Auto{}, Rational{}});
    compare(format, "auto:effort=low", {Auto{1, Effort::low}});
    compare(format, "auto:temporal=1", {Auto{1, Effort::normal, 1, 1}});
  }
});

const Test starts_anew("a history starts anew in another light, and after a plan with no Auto", [] {
  const Format format{130, 70};
  const Built encoded = built_for(format, "auto:temporal=1");
  const Built linear = built_for(format, "auto:temporal=1,light=linear");
  const Built rational = built_for(format, "rational");
  const FrameFilter core(format, {Rational{}}, Tier::scalar);
  Picture source(core.plan().input);
  const auto last_after = [&](const std::vector<const acutance_plan*>& earlier) {
    const Picture target(core.plan().input);
    Video video(linear.plan);
    source.draw(Content::soft, 1);
    for (const acutance_plan* plan : earlier) expect(video.next(plan, source, target));
    source.draw(Content::soft, 2);
    expect(video.next(encoded.plan, source, target));
    return target.bytes();
  };
  check(last_after({encoded.plan}) != last_after({}), "nothing was remembered");
  check(last_after({linear.plan}) == last_after({}), "linear light was remembered");
  check(last_after({encoded.plan, rational.plan}) == last_after({}), "an old frame was remembered");
});

const Test lifetime("a history outlives its settings, until it is reset", [] {
  const Format format{130, 70};
  const Built normal = built_for(format, "auto");
  const Built high = built_for(format, "gaussian:amount=0 auto:effort=high,strength=0.5");
  const FrameFilter core(format, {Rational{}}, Tier::scalar);
  Picture first(core.plan().input);
  Picture second(core.plan().input);
  const Picture target(core.plan().input);
  first.draw(Content::soft, 1);
  second.draw(Content::soft, 2);
  const auto result_of = [&](Video& video, const Picture& source) {
    expect(video.next(high.plan, source, target));
    return target.bytes();
  };

  Video changed(high.plan);
  Video kept(high.plan);
  double blur = -1;
  check(acutance_measured(changed.history, &blur, nullptr) == 0 && blur == -1, "figures too soon");
  expect(changed.next(normal.plan, first, target));
  check(acutance_measured(changed.history, &blur, nullptr) == 1 && blur >= 0, "no figures");
  result_of(kept, first);
  const std::vector<std::byte> following = result_of(kept, second);
  check(result_of(changed, second) == following, "new settings forgot");

  acutance_history_reset(changed.history);
  check(acutance_measured(changed.history, nullptr, nullptr) == 0, "figures after a reset");
  const std::vector<std::byte> alone = result_of(changed, second);
  const auto [sources, targets] = Planes(second, target);
  expect(acutance_run(high.plan, sources, targets, kept.scratch.data(), kept.scratch.size()));
  check(target.bytes() == alone, "a reset left something");
  check(alone != following, "the first frame taught nothing");
});

const Test for_video(
    "Auto uses earlier frames in what is said to be a video, and no more than three", [] {
      for (const Format& format : formats(320, 240)) {
        acutance_settings settings = settings_for(format, ACUTANCE_RATIONAL);
        const auto size_with = [&](const char* text, int video) {
          settings.text = text;
          settings.video = video;
          return acutance_history_size(Built(settings).plan);
        };
        const std::size_t size = size_with("auto", 1);
        check(size == size_with("auto:temporal=1", 0) && size > size_with("auto", 0) &&
                  size_with("auto:temporal=0", 1) == size_with("auto", 0),
              "left out: " + describe(format));
        const FrameFilter core(format, {Rational{}}, Tier::scalar);
        check(size <= 3 * Picture(core.plan().input).bytes().size(),
              "too large: " + describe(format));
      }
    });

const Test faults("the C API names a history's faults", [] {
  const Format format{40, 30};
  const Built plain = built_for(format, "rational");
  const Built automatic = built_for(format, "auto");
  const Built weaker = built_for(format, "auto:strength=0.5");
  const Built late = built_for(format, "rational auto");
  const FrameFilter core(format, {Rational{}}, Tier::scalar);
  Picture source(core.plan().input);
  const Picture target(core.plan().input);
  source.draw(Content::soft, 1);

  Video empty(plain.plan);
  expect(empty.next(plain.plan, source, target));
  expect(empty.band(plain.plan, source, target, 0));
  check(acutance_measured(empty.history, nullptr, nullptr) == 0, "Rational measured");
  empty.scratch = Memory(acutance_scratch_size(automatic.plan));
  expect(empty.next(automatic.plan, source, target), ACUTANCE_BAD_HISTORY);
  acutance_history* none = empty.history;
  expect(acutance_history_begin(automatic.plan, empty.memory.data(), empty.memory.size(), &none),
         ACUTANCE_SMALL_MEMORY);
  check(none == nullptr, "a failure gave a history");

  Video video(automatic.plan);
  expect(video.next(built_for({40, 20}, "auto").plan, source, target), ACUTANCE_BAD_HISTORY);
  expect(video.band(automatic.plan, source, target, 0), ACUTANCE_NEEDS_FRAME);
  expect(video.observe(automatic.plan, source));
  expect(video.band(weaker.plan, source, target, 0), ACUTANCE_NEEDS_FRAME);
  expect(video.observe(late.plan, source), ACUTANCE_NEEDS_FRAME);
  Memory memory(acutance_rows_size(automatic.plan));
  acutance_rows* rows = nullptr;
  expect(acutance_rows_begin(automatic.plan, memory.data(), memory.size(), &rows),
         ACUTANCE_NEEDS_FRAME);

  const Built steady = built_for(format, "auto:temporal=1");
  Video averaged(steady.plan);
  video.scratch = Memory(acutance_scratch_size(steady.plan));
  expect(video.next(steady.plan, source, target), ACUTANCE_BAD_HISTORY);
  expect(averaged.next(automatic.plan, source, target));
  expect(averaged.observe(steady.plan, source));
  expect(acutance_rows_begin_observed(steady.plan, averaged.history, memory.data(), memory.size(),
                                      &rows),
         ACUTANCE_NEEDS_FRAME);
});

}  // namespace
}  // namespace acutance::test
