// Runs a plan on NumPy arrays, once it is sure that their memory is what the plan expects.
#pragma once

#include <pybind11/numpy.h>

#include <vector>

#include "core/frame_filter.h"

namespace acutance {

// Both ways to run release the GIL. They return false, with nothing touched, unless all are plain
// arrays of the plan's shape and type, with aligned, packed rows, and each target is writable and
// is either its source or clear of every source. The history may be null.
class ArrayFilter : public FrameFilter {
 public:
  ArrayFilter(const Format& format, const std::vector<Filter>& chain, Tier tier, int threads);

  // On one array. Those of NV12 and I420 hold their planes one below the other, as in OpenCV.
  bool run(pybind11::handle source, pybind11::handle target, OwnedHistory* history);
  // On one array for each plane.
  bool run_planes(const std::vector<pybind11::object>& sources,
                  const std::vector<pybind11::object>& targets, OwnedHistory* history);

 private:
  struct Rows;

  [[nodiscard]] bool describe(pybind11::handle object, const Geometry& geometry, int plane,
                              pybind11::ssize_t height, Rows& rows) const;
  template <class Byte>
  static void cut_into_planes(const Geometry& geometry, const Rows& rows, PlaneView<Byte>* planes);

  pybind11::dtype dtype_;
};

}  // namespace acutance
