#include "python/array_filter.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace py = pybind11;

namespace acutance {
namespace {

py::dtype dtype_of(Sample sample) {
  if (sample == Sample::u8) return py::dtype::of<std::uint8_t>();
  if (sample == Sample::u16) return py::dtype::of<std::uint16_t>();
  return sample == Sample::f32 ? py::dtype::of<float>() : py::dtype::of<double>();
}

bool filters_chroma(const Plan& plan) {
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    if (tracks_on(*step, 1) > 0) return true;
  }
  return false;
}

}  // namespace

struct ArrayFilter::Rows {
  std::byte* top = nullptr;
  std::ptrdiff_t stride = 0;
  std::uintptr_t begin = 0;  // the addresses that they span
  std::uintptr_t end = 0;
  bool writable = false;

  [[nodiscard]] bool is(const Rows& other) const {
    return top == other.top && stride == other.stride && begin == other.begin && end == other.end;
  }
  [[nodiscard]] bool overlaps(const Rows& other) const {
    return begin < other.end && other.begin < end;
  }
};

ArrayFilter::ArrayFilter(const Format& format, const std::vector<Filter>& chain, Tier tier,
                         int threads)
    : FrameFilter(format, chain, tier, threads), dtype_(dtype_of(format.sample)) {}

bool ArrayFilter::describe(py::handle object, const Geometry& geometry, int plane,
                           py::ssize_t height, Rows& rows) const {
  if (!py::isinstance<py::array>(object)) return false;
  const auto array = py::reinterpret_borrow<py::array>(object);
  if (!array.dtype().is(dtype_) && !array.dtype().equal(dtype_)) return false;

  const auto sample = static_cast<py::ssize_t>(bytes_of(geometry.format.sample));
  const auto row_bytes = static_cast<py::ssize_t>(geometry.planes[plane].row_bytes);
  const py::ssize_t width = plane == 0 ? geometry.format.width : row_bytes / sample;
  const py::ssize_t channels = row_bytes / sample / width;
  const py::ssize_t* shape = array.shape();
  const py::ssize_t* strides = array.strides();
  if (array.ndim() < 2 || array.ndim() > 3 || shape[0] != height || shape[1] != width) return false;
  if ((array.ndim() == 3 ? shape[2] : 1) != channels) return false;

  // The stride of an axis of length 1 means nothing.
  if (channels > 1 && strides[2] != sample) return false;
  if (width > 1 && strides[1] != channels * sample) return false;
  rows.stride = height > 1 ? strides[0] : row_bytes;

  const auto address = reinterpret_cast<std::uintptr_t>(array.data());
  if (address % static_cast<std::uintptr_t>(sample) != 0 || rows.stride % sample != 0) return false;

  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): written only if `writable`
  rows.top = static_cast<std::byte*>(const_cast<void*>(array.data()));
  const auto bottom = address + static_cast<std::uintptr_t>((height - 1) * rows.stride);
  rows.begin = std::min(address, bottom);
  rows.end = std::max(address, bottom) + static_cast<std::uintptr_t>(row_bytes);
  rows.writable = array.writeable() && std::abs(rows.stride) >= row_bytes;
  return true;
}

template <class Byte>
void ArrayFilter::cut_into_planes(const Geometry& geometry, const Rows& rows,
                                  PlaneView<Byte>* planes) {
  planes[0] = {rows.top, rows.stride};
  Byte* chroma = planes[0].row(geometry.format.height);
  const auto half_row = static_cast<std::ptrdiff_t>(geometry.planes[1].row_bytes);
  if (geometry.plane_count < 3) {
    planes[1] = {chroma, rows.stride};
  } else if (rows.stride == 2 * half_row) {
    planes[1] = {chroma, half_row};
    planes[2] = {planes[1].row(geometry.planes[1].height), half_row};
  } else {
    // Chroma that is only copied can go as the left and the right halves of the array's rows.
    planes[1] = {chroma, rows.stride};
    planes[2] = {chroma + half_row, rows.stride};
  }
}

bool ArrayFilter::run(py::handle source, py::handle target, OwnedHistory* history) {
  const Format& format = plan().input.format;
  const Format& output = plan().output().format;
  const bool is_stacked = plan().input.plane_count > 1;
  const bool is_even = ((format.width | format.height | output.width | output.height) & 1) == 0;
  if (is_stacked && (format.layout > Layout::i420 || !is_even)) return false;
  const auto rows_of = [&](const Format& own) {
    return own.height + (is_stacked ? own.height / 2 : 0);
  };
  Rows from;
  Rows to;
  if (!describe(source, plan().input, 0, rows_of(format), from) ||
      !describe(target, plan().output(), 0, rows_of(output), to)) {
    return false;
  }
  if (!to.writable || (!from.is(to) && from.overlaps(to))) return false;
  if (format.layout == Layout::i420) {
    // Two rows of its chroma share one row of the array, so padding lies between every second.
    const auto is_packed = [](const Rows& rows, const Geometry& geometry) {
      return rows.stride == static_cast<std::ptrdiff_t>(geometry.planes[0].row_bytes);
    };
    if (is_packed(from, plan().input) != is_packed(to, plan().output())) return false;
    if (!is_packed(from, plan().input) && filters_chroma(plan())) return false;
  }

  SourcePlane sources[kMaxPlanes];
  TargetPlane targets[kMaxPlanes];
  cut_into_planes(plan().input, from, sources);
  cut_into_planes(plan().output(), to, targets);
  const py::gil_scoped_release unlocked;
  FrameFilter::run(sources, targets, history);
  return true;
}

bool ArrayFilter::run_planes(const std::vector<py::object>& sources,
                             const std::vector<py::object>& targets, OwnedHistory* history) {
  const auto count = static_cast<std::size_t>(std::min(plan().input.plane_count, kMaxPlanes));
  if (sources.size() != count || targets.size() != count) return false;
  Rows from[kMaxPlanes];
  Rows to[kMaxPlanes];
  SourcePlane source_views[kMaxPlanes];
  TargetPlane target_views[kMaxPlanes];
  for (std::size_t i = 0; i < count; ++i) {
    const auto plane = static_cast<int>(i);
    if (!describe(sources[i], plan().input, plane, plan().input.planes[i].height, from[i]) ||
        !describe(targets[i], plan().output(), plane, plan().output().planes[i].height, to[i]) ||
        !to[i].writable) {
      return false;
    }
    source_views[i] = {from[i].top, from[i].stride};
    target_views[i] = {to[i].top, to[i].stride};
  }
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      if (to[i].overlaps(from[j]) && (i != j || !to[i].is(from[j]))) return false;
    }
  }
  const py::gil_scoped_release unlocked;
  FrameFilter::run(source_views, target_views, history);
  return true;
}

}  // namespace acutance
