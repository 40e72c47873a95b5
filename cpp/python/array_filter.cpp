#include "python/array_filter.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace py = pybind11;

namespace acutance {
namespace {

bool is_planar_yuv(Layout layout) { return layout == Layout::nv12 || layout == Layout::i420; }

// OpenCV stacks the planes in one array, which only works out for even sizes.
Format as_stacked(Format format) {
  if (is_planar_yuv(format.layout) && (format.width % 2 != 0 || format.height % 2 != 0)) {
    throw py::value_error("stacked planes need an even width and height");
  }
  // Chroma that is only copied can go array row by array row, whatever the stride.
  if (format.layout == Layout::i420 && format.channels == Channels::luma) {
    format.layout = Layout::nv12;
  }
  return format;
}

py::dtype dtype_of(Sample sample) {
  if (sample == Sample::u8) return py::dtype::of<std::uint8_t>();
  if (sample == Sample::u16) return py::dtype::of<std::uint16_t>();
  return sample == Sample::f32 ? py::dtype::of<float>() : py::dtype::of<double>();
}

}  // namespace

struct ArrayFilter::Rows {
  std::byte* top = nullptr;
  std::ptrdiff_t stride = 0;
  std::uintptr_t begin = 0;  // the addresses that they span
  std::uintptr_t end = 0;
  bool writable = false;
};

ArrayFilter::ArrayFilter(const Format& format, const Stencil& stencil, Tier tier, int threads)
    : FrameFilter(as_stacked(format), stencil, tier, threads),
      dtype_(dtype_of(format.sample)),
      rows_(is_planar_yuv(format.layout) ? format.height / 2 * 3 : format.height),
      channels_(static_cast<py::ssize_t>(plan().planes[0].row_bytes / bytes_of(format.sample)) /
                format.width) {}

bool ArrayFilter::describe(py::handle object, Rows& rows) const {
  if (!py::isinstance<py::array>(object)) return false;
  const auto array = py::reinterpret_borrow<py::array>(object);
  if (!array.dtype().is(dtype_) && !array.dtype().equal(dtype_)) return false;

  const py::ssize_t width = plan().format.width;
  const py::ssize_t* shape = array.shape();
  const py::ssize_t* strides = array.strides();
  if (array.ndim() < 2 || array.ndim() > 3 || shape[0] != rows_ || shape[1] != width) return false;
  if ((array.ndim() == 3 ? shape[2] : 1) != channels_) return false;

  // The stride of an axis of length 1 means nothing.
  const auto sample = static_cast<py::ssize_t>(bytes_of(plan().format.sample));
  const py::ssize_t row_bytes = width * channels_ * sample;
  if (channels_ > 1 && strides[2] != sample) return false;
  if (width > 1 && strides[1] != channels_ * sample) return false;
  rows.stride = rows_ > 1 ? strides[0] : row_bytes;
  // Two rows of I420 chroma share one row of the array.
  if (plan().format.layout == Layout::i420 && rows.stride != row_bytes) return false;

  const auto address = reinterpret_cast<std::uintptr_t>(array.data());
  if (address % static_cast<std::uintptr_t>(sample) != 0 || rows.stride % sample != 0) return false;

  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): written only if `writable`
  rows.top = static_cast<std::byte*>(const_cast<void*>(array.data()));
  const auto bottom = address + static_cast<std::uintptr_t>((rows_ - 1) * rows.stride);
  rows.begin = std::min(address, bottom);
  rows.end = std::max(address, bottom) + static_cast<std::uintptr_t>(row_bytes);
  rows.writable = array.writeable() && std::abs(rows.stride) >= row_bytes;
  return true;
}

template <class Byte>
void ArrayFilter::cut_into_planes(const Rows& rows, PlaneView<Byte>* planes) const {
  planes[0] = {rows.top, rows.stride};
  const std::ptrdiff_t chroma_stride = plan().plane_count == 3 ? rows.stride / 2 : rows.stride;
  for (int i = 1; i < std::min(plan().plane_count, kMaxPlanes); ++i) {
    planes[i] = {planes[i - 1].row(plan().planes[i - 1].height), chroma_stride};
  }
}

bool ArrayFilter::run(py::handle source, py::handle target) {
  Rows from;
  Rows to;
  if (!describe(source, from) || !describe(target, to) || !to.writable) return false;
  const bool in_place = from.top == to.top && from.stride == to.stride;
  if (!in_place && from.begin < to.end && to.begin < from.end) return false;

  SourcePlane sources[kMaxPlanes];
  TargetPlane targets[kMaxPlanes];
  cut_into_planes(from, sources);
  cut_into_planes(to, targets);
  const py::gil_scoped_release unlocked;
  FrameFilter::run(sources, targets);
  return true;
}

}  // namespace acutance
