// Test pictures whose planes touch pages that fault on any access.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/frame_filter.h"
#include "tests/harness.h"

namespace acutance::test {

enum class Content : std::uint8_t {
  noise,
  extremes,  // black or white at random: the worst case for overflow
  checkers,
  gentle,  // small steps, with a rare large one: takes the table's early exits
  soft,    // slow ramps under noise, which Auto has work to do on
};
inline constexpr int kContents = 5;

struct Placement {
  int padding = 0;  // samples between rows
  bool bottom_up = false;
  bool against_start = false;  // which of the two guard pages it touches
};

class Picture {
 public:
  explicit Picture(const Geometry& geometry, const Placement& placement = {});
  Picture(const Picture&) = delete;
  Picture& operator=(const Picture&) = delete;
  ~Picture();

  void draw(Content content, std::uint64_t seed);

  [[nodiscard]] const TargetPlane& plane(int index) const { return planes_[index]; }
  // All the rows, without what lies between them.
  [[nodiscard]] std::vector<std::byte> bytes() const;
  // Whether everything around and between the rows is as it was made.
  [[nodiscard]] bool surroundings_intact() const;

  void filter_into(Picture& target, FrameFilter& filter, OwnedHistory* history = nullptr) const;

 private:
  struct Mapping {
    std::byte* inner = nullptr;
    std::size_t size = 0;
  };

  Geometry geometry_;
  Mapping mappings_[kMaxPlanes];
  TargetPlane planes_[kMaxPlanes];
};

}  // namespace acutance::test
