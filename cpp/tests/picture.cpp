#include "tests/picture.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "tests/guarded_pages.h"

namespace acutance::test {
namespace {

constexpr std::byte kUntouched{0xA5};

// `x` counts samples, and `column` pixels.
int level_of(Content content, int x, int column, int y, int white, Random& random) {
  switch (content) {
    case Content::noise: return random.below(white + 1);
    case Content::extremes: return random.below(2) * white;
    case Content::checkers: return (x + y) % 2 * white;
    case Content::soft:
      return ((white / 64) * (12 + (3 * std::clamp(std::abs(((column + y) % 48) - 24), 8, 16))) /
              2) +
             random.below(white / 8);
    case Content::gentle: break;
  }
  return (white / 4) + random.below(white / (random.below(200) == 0 ? 2 : 6));
}

template <class T>
void put(std::byte* row, int x, T value) {
  std::memcpy(row + (x * sizeof(T)), &value, sizeof(T));
}

}  // namespace

Picture::Picture(const Geometry& geometry, const Placement& placement) : geometry_(geometry) {
  for (int i = 0; i < geometry.plane_count; ++i) {
    const Plane& plane = geometry.planes[i];
    const std::size_t stride =
        plane.row_bytes + (placement.padding * bytes_of(geometry.format.sample));
    const std::size_t span = (stride * (plane.height - 1)) + plane.row_bytes;
    const std::size_t size = round_up(span, page_size());
    std::byte* inner = map_guarded(size);
    std::fill_n(inner, size, kUntouched);
    mappings_[i] = {inner, size};

    planes_[i] = {placement.against_start ? inner : inner + size - span,
                  static_cast<std::ptrdiff_t>(stride)};
    if (placement.bottom_up) planes_[i] = {planes_[i].row(plane.height - 1), -planes_[i].stride};
  }
}

Picture::~Picture() {
  for (const Mapping& mapping : mappings_) {
    if (mapping.size != 0) unmap_guarded(mapping.inner, mapping.size);
  }
}

void Picture::draw(Content content, std::uint64_t seed) {
  Random random(seed);
  const Sample sample = geometry_.format.sample;
  const int white = geometry_.peak > 1 ? geometry_.peak : 65535;
  for (int i = 0; i < geometry_.plane_count; ++i) {
    const auto count = static_cast<int>(geometry_.planes[i].row_bytes / bytes_of(sample));
    for (int y = 0; y < geometry_.planes[i].height; ++y) {
      std::byte* row = planes_[i].row(y);
      for (int x = 0; x < count; ++x) {
        const int level =
            level_of(content, x, x / std::max(count / geometry_.format.width, 1), y, white, random);
        switch (sample) {
          case Sample::u8: put(row, x, static_cast<std::uint8_t>(level)); break;
          case Sample::u16: put(row, x, static_cast<std::uint16_t>(level)); break;
          case Sample::f32: put(row, x, static_cast<float>(level / 65535.0)); break;
          case Sample::f64: put(row, x, level / 65535.0); break;
        }
      }
    }
  }
}

std::vector<std::byte> Picture::bytes() const {
  std::vector<std::byte> all;
  for (int i = 0; i < geometry_.plane_count; ++i) {
    for (int y = 0; y < geometry_.planes[i].height; ++y) {
      all.insert(all.end(), planes_[i].row(y), planes_[i].row(y) + geometry_.planes[i].row_bytes);
    }
  }
  return all;
}

bool Picture::surroundings_intact() const {
  for (int i = 0; i < geometry_.plane_count; ++i) {
    const Mapping& mapping = mappings_[i];
    std::vector<std::byte> copy(mapping.inner, mapping.inner + mapping.size);
    for (int y = 0; y < geometry_.planes[i].height; ++y) {
      std::fill_n(copy.begin() + (planes_[i].row(y) - mapping.inner), geometry_.planes[i].row_bytes,
                  kUntouched);
    }
    // Each byte equals the next, and so the first.
    if (copy[0] != kUntouched || std::memcmp(copy.data(), &copy[1], copy.size() - 1) != 0) {
      return false;
    }
  }
  return true;
}

void Picture::filter_into(Picture& target, FrameFilter& filter, OwnedHistory* history) const {
  SourcePlane sources[kMaxPlanes];
  for (int i = 0; i < kMaxPlanes; ++i) sources[i] = {planes_[i].top, planes_[i].stride};
  filter.run(sources, target.planes_, history);
}

}  // namespace acutance::test
