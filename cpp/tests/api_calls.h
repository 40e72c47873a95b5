// What the tests of the C API share.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "acutance.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {

// Exactly so large and at an odd address, so that a sanitizer sees any step outside.
class Memory {
 public:
  explicit Memory(std::size_t size) : bytes_(size + 1, std::byte{0xA5}) {}
  void* data() { return bytes_.data() + 1; }
  [[nodiscard]] std::size_t size() const { return bytes_.size() - 1; }

 private:
  std::vector<std::byte> bytes_;
};

inline void expect(acutance_status status, acutance_status wanted = ACUTANCE_OK) {
  check(status == wanted,
        std::string("got: ") + acutance_message(status) + "; wanted: " + acutance_message(wanted));
}

inline acutance_settings settings_for(const Format& format, int filter) {
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.width = format.width;
  settings.height = format.height;
  settings.layout = static_cast<int>(format.layout);
  settings.sample = static_cast<int>(format.sample);
  settings.bits = format.bits;
  settings.channels = static_cast<int>(format.channels);
  settings.filter = filter;
  return settings;
}

struct Built {
  explicit Built(const acutance_settings& settings) {
    std::size_t size = 0;
    expect(acutance_plan_size(&settings, &size));
    memory = Memory(size);
    expect(acutance_plan_build(&settings, memory.data(), size, &plan));
  }

  Memory memory{0};
  const acutance_plan* plan = nullptr;
};

struct Planes {
  Planes(const Picture& source, const Picture& target) {
    for (int i = 0; i < kMaxPlanes; ++i) {
      sources[i] = {source.plane(i).top, source.plane(i).stride};
      targets[i] = {target.plane(i).top, target.plane(i).stride};
    }
  }

  acutance_source sources[kMaxPlanes] = {};
  acutance_target targets[kMaxPlanes] = {};
};

}  // namespace acutance::test
