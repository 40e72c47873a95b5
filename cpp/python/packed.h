// Hands NumPy's memory to a loop, once it is sure to be packed, aligned and of the right type and
// size.
#pragma once

#include <pybind11/numpy.h>

#include <cstddef>
#include <cstdint>

namespace acutance::packed {

using Array = const pybind11::array&;

inline std::size_t size_of(Array array) { return static_cast<std::size_t>(array.size()); }

inline void check(Array array, const pybind11::dtype& dtype, std::size_t count) {
  const auto address = reinterpret_cast<std::uintptr_t>(array.data());
  if (!array.dtype().equal(dtype) || (array.flags() & pybind11::array::c_style) == 0 ||
      address % static_cast<std::uintptr_t>(array.itemsize()) != 0 || size_of(array) != count) {
    throw pybind11::value_error("an array is not packed, or has the wrong type or size");
  }
}

template <class T>
const T* input(Array array, std::size_t count) {
  check(array, pybind11::dtype::of<T>(), count);
  return static_cast<const T*>(array.data());
}

template <class T>
T* output(pybind11::array array, std::size_t count) {
  check(array, pybind11::dtype::of<T>(), count);
  return static_cast<T*>(array.mutable_data());
}

// Without the GIL.
template <class Function, class... Arguments>
auto run(Function function, const Arguments&... arguments) {
  const pybind11::gil_scoped_release unlocked;
  return function(arguments...);
}

}  // namespace acutance::packed
