// Runs a plan on NumPy arrays, once it is sure that their memory is what the plan expects.
#pragma once

#include <pybind11/numpy.h>

#include "core/frame_filter.h"

namespace acutance {

class ArrayFilter : public FrameFilter {
 public:
  ArrayFilter(const Format& format, const Stencil& stencil, Tier tier, int threads);

  // Filters with the GIL released. Returns false, with nothing touched, unless both are plain
  // arrays of the plan's shape and type, with aligned, packed rows, and `target` is writable and
  // is either `source` or clear of it.
  bool run(pybind11::handle source, pybind11::handle target);

 private:
  struct Rows;

  [[nodiscard]] bool describe(pybind11::handle object, Rows& rows) const;
  template <class Byte>
  void cut_into_planes(const Rows& rows, PlaneView<Byte>* planes) const;

  pybind11::dtype dtype_;
  pybind11::ssize_t rows_;
  pybind11::ssize_t channels_;
};

}  // namespace acutance
