// Counts allocations by replacing the global operators, which sanitizers need for themselves: this
// file is left out of their builds.
#include <atomic>
#include <cstdlib>
#include <new>

#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace {

std::atomic<long> allocations{0};

void* counted(void* memory) {
  ++allocations;
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return counted(std::malloc(size + 1)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  const auto multiple = static_cast<std::size_t>(alignment);
  return counted(std::aligned_alloc(multiple, acutance::round_up(size, multiple)));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }

namespace acutance::test {
namespace {

const Test no_allocation("a frame allocates nothing", [] {
  for (const NamedChain& named : chains()) {
    for (const int threads : {1, 3}) {
      const long at_start = allocations;
      const Format format{64, 96, Layout::nv12, Channels::all};
      FrameFilter filter(format, chain_for(named, format), best_tier(), threads);
      check(allocations > at_start, "allocations are not being counted");
      Picture picture(filter.plan().input);
      Picture target(filter.plan().output());
      picture.filter_into(target, filter);  // the first frame may start the pool's threads

      const long before = allocations;
      for (int frame = 0; frame < 3; ++frame) picture.filter_into(target, filter);
      const long after = allocations;
      check(after == before, "it does: " + named.name);
    }
  }
});

const Test no_allocation_in_video("nor does a frame that is averaged with those before", [] {
  FrameFilter filter({64, 96, Layout::nv12}, {for_video(Auto{})}, best_tier(), 1);
  Picture picture(filter.plan().input);
  OwnedHistory history;
  picture.filter_into(picture, filter, &history);
  const long before = allocations;
  for (const std::uint64_t frame : {1, 2, 3}) {
    picture.draw(Content::soft, frame);
    picture.filter_into(picture, filter, &history);
  }
  const long after = allocations;
  check(after == before, "it does");
});

}  // namespace
}  // namespace acutance::test
