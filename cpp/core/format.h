// What a picture is made of: sample type, layout and size.
#pragma once

#include <cstddef>
#include <cstdint>

namespace acutance {

enum class Sample : std::uint8_t { u8, u16, f32, f64 };

enum class Layout : std::uint8_t {
  grey,
  rgb,   // or BGR: the first and third channels are treated alike
  rgba,  // the fourth channel is copied
  yuyv,
  uyvy,
  nv12,  // planes: Y, interleaved chroma
  i420,  // planes: Y, U, V
  i422,
  i444,
};

enum class Channels : std::uint8_t { luma, all };

// Where black and white lie. Most video is limited: to 16 and 235, at 8 bits.
enum class Range : std::uint8_t { full, limited };

// Keeps every row index and every byte offset within a row inside 32 bits.
inline constexpr int kMaxSide = 1 << 25;
inline constexpr int kMaxPlanes = 3;

struct Format {
  int width = 0;
  int height = 0;
  Layout layout = Layout::grey;
  Channels channels = Channels::luma;
  Sample sample = Sample::u8;
  int bits = 16;  // significant bits, 8 to 16; read for u16 only
  Range range = Range::full;
};

struct Plane {
  int height;
  std::size_t row_bytes;
};

// A format, and what follows from it.
struct Geometry {
  Format format;
  int peak;  // see peak_of
  int plane_count;
  Plane planes[kMaxPlanes];
};

// Rows are aligned to their sample type. A stride is in bytes and may be negative.
template <class Byte>
struct PlaneView {
  Byte* top = nullptr;
  std::ptrdiff_t stride = 0;

  [[nodiscard]] Byte* row(int y) const { return top + (y * stride); }
};

using SourcePlane = PlaneView<const std::byte>;
using TargetPlane = PlaneView<std::byte>;

bool operator==(const Format& a, const Format& b);
bool is_valid(const Format& format);
std::size_t bytes_of(Sample sample);
// The largest integer sample; 1 for floats.
int peak_of(const Format& format);

}  // namespace acutance
