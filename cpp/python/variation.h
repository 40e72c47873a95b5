// Total variation's steps, for Python.
#pragma once

#include <pybind11/numpy.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "planes/kernels.h"
#include "python/packed.h"

namespace acutance::packed {

// The state of one solution. Between its steps, Python does the transforms.
class Variation {
 public:
  Variation(const planes::Kernels& kernels, Array seen, float relaxation)
      : steps_(kernels.variation),
        grid_(grid_of(seen)),
        relaxation_(relaxation),
        seen_(input<float>(seen, count()), input<float>(seen, count()) + count()),
        blur_(seen_),
        blur_dual_(count()),
        slope_(2 * count()),
        slope_dual_(2 * count()),
        matrices_(grid_.matrix_planes() * grid_.area()),
        scratch_((3 * grid_.area()) + (planes::Variation::kScratchRows * grid_.width)) {}

  // For one plane. Complex arrays come as views of floats.
  void solve(Array blurred, Array pull, Array from_data, Array from_gradient,
             Array transfer) const {
    const std::size_t count = size_of(from_gradient);
    const planes::Filters filters{input<float>(from_data, 2 * count),
                                  input<float>(from_gradient, count),
                                  input<float>(transfer, 2 * count), count};
    run(steps_.solve, filters, output<float>(blurred, 2 * count), output<float>(pull, 2 * count));
  }

  void fit_data(Array blurred, Array trust, const pybind11::object& clipped,
                float largest_residual) {
    const auto height = static_cast<std::size_t>(trust.shape(0));
    const auto width = static_cast<std::size_t>(trust.shape(1));
    if (height > grid_.height || width > grid_.width)
      throw pybind11::value_error("the picture outgrows its grid");
    planes::Data data{seen_.data(), height,          width, input<float>(trust, height * width),
                      nullptr,      largest_residual};
    if (pybind11::isinstance<pybind11::array>(clipped)) {
      data.clipped = reinterpret_cast<const std::uint8_t*>(
          input<bool>(clipped, grid_.channels * height * width));
    }
    run(steps_.fit_data, grid_, data, planes::Split{blur_.data(), blur_dual_.data(), relaxation_},
        output<float>(blurred, count()));
  }

  void find_shrinkage(Array scene, float stiffness, float exponent, float flat, float chroma) {
    run(steps_.find_shrinkage, grid_, planes::Penalty{stiffness, exponent, flat, chroma},
        input<float>(scene, count()), matrices_.data(), scratch_.data());
  }

  void fit_slopes(Array scene, Array pull) {
    run(steps_.fit_slopes, grid_, input<float>(scene, count()), matrices_.data(),
        planes::Split{slope_.data(), slope_dual_.data(), relaxation_}, output<float>(pull, count()),
        scratch_.data());
  }

 private:
  static planes::Grid grid_of(Array seen) {
    if (seen.ndim() != 3 || seen.size() == 0)
      throw pybind11::value_error("the planes are not CxHxW");
    const auto side = [&](int axis) { return static_cast<std::size_t>(seen.shape(axis)); };
    return {side(0), side(1), side(2)};
  }
  [[nodiscard]] std::size_t count() const { return grid_.channels * grid_.area(); }

  planes::Variation steps_;
  planes::Grid grid_;
  float relaxation_;
  std::vector<float> seen_, blur_, blur_dual_, slope_, slope_dual_, matrices_, scratch_;
};

}  // namespace acutance::packed
