// The pool, and filters shared between threads. Forking is tested from Python.
#include <atomic>
#include <chrono>
#include <thread>
#include <vector>

#include "core/frame_filter.h"
#include "core/workers.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

const Test really_parallel("threads: tasks run at the same time", [] {
  struct Meeting {
    std::atomic<int> arrived{0};
    std::atomic<int> met{0};
  } meeting;
  Workers().run(
      3, 3,
      [](void* context, std::int32_t) {
        auto& shared = *static_cast<Meeting*>(context);
        ++shared.arrived;
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
        while (shared.arrived < 3 && std::chrono::steady_clock::now() < deadline) {
          std::this_thread::yield();
        }
        if (shared.arrived == 3) ++shared.met;
      },
      &meeting);
  check(meeting.met == 3, "the tasks ran one after another");
});

const Test shared_filter("threads: several callers share one filter", [] {
  const Format format{97, 64, Layout::rgb};
  FrameFilter alone(format, {Rational{}}, best_tier(), 1);
  FrameFilter shared(format, {Rational{}}, best_tier(), 3);
  std::atomic<int> wrong{0};
  const auto call_often = [&](std::uint64_t seed) {
    Picture source(alone.plan().input);
    Picture expected(alone.plan().input);
    source.draw(Content::noise, seed);
    source.filter_into(expected, alone);
    for (int i = 0; i < 200; ++i) {
      source.draw(Content::noise, seed);
      source.filter_into(source, shared);
      if (source.bytes() != expected.bytes()) ++wrong;
    }
  };
  std::thread callers[] = {std::thread(call_often, 1), std::thread(call_often, 2),
                           std::thread(call_often, 3)};
  for (std::thread& caller : callers) caller.join();
  check(wrong == 0, std::to_string(wrong) + " frames differ");
});

}  // namespace
}  // namespace acutance::test
