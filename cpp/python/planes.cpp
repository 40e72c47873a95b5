// Each function checks that its arrays are packed, aligned and of the right type and size, and then
// releases the GIL.
#include "python/planes.h"

#include <pybind11/numpy.h>

#include <cstdint>
#include <string>
#include <vector>

#include "planes/kernels.h"
#include "python/names.h"

namespace py = pybind11;

namespace acutance {
namespace {

using planes::Grid;
using planes::Kernels;
using Array = const py::array&;

Kernels kernels_for(const std::string& name) {
  [[maybe_unused]] const Tier tier = tier_named(name);
  if (!is_available(tier)) throw py::value_error(describe(Status::tier_unavailable));
#ifdef ACUTANCE_X86_TIERS
  if (tier >= Tier::avx2) return avx2::plane_kernels();
#endif
#ifdef ACUTANCE_NEON_TIER
  if (tier == Tier::neon) return neon::plane_kernels();
#endif
  return scalar::plane_kernels();
}

std::size_t size_of(Array array) { return static_cast<std::size_t>(array.size()); }

void check(Array array, const py::dtype& dtype, std::size_t count) {
  const auto address = reinterpret_cast<std::uintptr_t>(array.data());
  if (!array.dtype().equal(dtype) || (array.flags() & py::array::c_style) == 0 ||
      address % static_cast<std::uintptr_t>(array.itemsize()) != 0 || size_of(array) != count) {
    throw py::value_error("an array is not packed, or has the wrong type or size");
  }
}

template <class T>
const T* input(Array array, std::size_t count) {
  check(array, py::dtype::of<T>(), count);
  return static_cast<const T*>(array.data());
}

template <class T>
T* output(py::array array, std::size_t count) {
  check(array, py::dtype::of<T>(), count);
  return static_cast<T*>(array.mutable_data());
}

template <class Function, class... Arguments>
auto run(Function function, const Arguments&... arguments) {
  const py::gil_scoped_release unlocked;
  return function(arguments...);
}

// Calls visit(loops, a number of their type, the count of `result`).
template <class Visit>
auto pixelwise(const Kernels& kernels, Array result, Visit visit) {
  return result.itemsize() == sizeof(double) ? visit(kernels.doubles, double{}, size_of(result))
                                             : visit(kernels.floats, float{}, size_of(result));
}

void mix(const Kernels& kernels, double a, Array x, double b, Array y, double c, Array out) {
  pixelwise(kernels, out, [&](const auto& loops, auto real, std::size_t count) {
    using T = decltype(real);
    run(loops.mix, static_cast<T>(a), input<T>(x, count), static_cast<T>(b), input<T>(y, count),
        static_cast<T>(c), output<T>(out, count), count);
  });
}

void shade(const Kernels& kernels, Array x, double a, double b, Array y, double limit) {
  pixelwise(kernels, x, [&](const auto& loops, auto real, std::size_t count) {
    using T = decltype(real);
    run(loops.shade, output<T>(x, count), static_cast<T>(a), static_cast<T>(b), input<T>(y, count),
        static_cast<T>(limit), count);
  });
}

double lift(const Kernels& kernels, Array x, double floor, Array out) {
  return pixelwise(kernels, out, [&](const auto& loops, auto real, std::size_t count) {
    using T = decltype(real);
    return run(loops.lift, input<T>(x, count), static_cast<T>(floor), output<T>(out, count), count);
  });
}

void unlift(const Kernels& kernels, Array x, double floor, double scale, Array out) {
  pixelwise(kernels, out, [&](const auto& loops, auto real, std::size_t count) {
    using T = decltype(real);
    run(loops.unlift, input<T>(x, count), static_cast<T>(floor), static_cast<T>(scale),
        output<T>(out, count), count);
  });
}

void power(const Kernels& kernels, Array x, double exponent, Array out) {
  pixelwise(kernels, out, [&](const auto& loops, auto real, std::size_t count) {
    using T = decltype(real);
    run(loops.power, input<T>(x, count), static_cast<T>(exponent), output<T>(out, count), count);
  });
}

template <bool kIsLog>
void log_or_exp(const Kernels& kernels, Array x, Array out) {
  pixelwise(kernels, out, [&](const auto& loops, auto real, std::size_t count) {
    using T = decltype(real);
    run(kIsLog ? loops.log : loops.exp, input<T>(x, count), output<T>(out, count), count);
  });
}

void median(const Kernels& kernels, Array padded, Array out) {
  const auto height = static_cast<std::size_t>(out.shape(0));
  const auto width = static_cast<std::size_t>(out.shape(1));
  const std::size_t stride = width + 2;
  pixelwise(kernels, out, [&](const auto& loops, auto real, std::size_t) {
    using T = decltype(real);
    const T* from = input<T>(padded, (height + 2) * stride);
    T* to = output<T>(out, height * width);
    run([&] {
      for (std::size_t y = 0; y < height; ++y, from += stride, to += width) {
        loops.median(from, from + stride, from + (2 * stride), to, width);
      }
    });
  });
}

class Converter {
 public:
  Converter(const Kernels& kernels, const std::string& sample, int bits, const std::string& range,
            bool is_curved)
      : sample_(sample), real_(sample == "float64" ? sample : "float32") {
    const Format format{
        1, 1, Layout::grey, Channels::luma, sample_named(sample), bits, range_named(range)};
    if (!is_valid(format)) throw py::value_error(describe(Status::bad_format));
    colours_ = kernels.colours[static_cast<int>(format.sample)];
    Arena memory;
    conversion_ = is_curved ? kernels.curved(format, memory) : kernels.plain(format);
    if (memory.used() == 0) return;
    tables_.resize(memory.used());
    memory = Arena(tables_.data(), tables_.size());
    conversion_ = kernels.curved(format, memory);
  }

  void to_light(Array samples, Array light) const {
    convert(conversion_.to_light, samples, sample_, light, real_);
  }
  void to_samples(Array light, Array samples) const {
    convert(conversion_.to_samples, light, real_, samples, sample_);
  }

  // These two are for pixels of three samples, and pass over the curve.
  void luma(Array pixels, py::array out) const {
    check(pixels, sample_, 3 * size_of(out));
    check(out, real_, size_of(out));
    run(colours_.luma, conversion_, bytes_of(pixels), static_cast<std::byte*>(out.mutable_data()),
        size_of(out));
  }
  void relight(py::array pixels, Array before, Array after, const std::string& colour,
               double darkest) const {
    const std::size_t count = size_of(before);
    check(pixels, sample_, 3 * count);
    check(before, real_, count);
    check(after, real_, count);
    const planes::Relighting change{bytes_of(before), bytes_of(after),
                                    named<planes::Colour>(colour, {"kept", "scaled", "dropped"}),
                                    darkest};
    run(colours_.relight, conversion_, change, static_cast<std::byte*>(pixels.mutable_data()),
        count);
  }

 private:
  static const std::byte* bytes_of(Array array) {
    return static_cast<const std::byte*>(array.data());
  }

  void convert(Conversion::Function function, Array from, const py::dtype& from_type, py::array to,
               const py::dtype& to_type) const {
    check(from, from_type, size_of(to));
    check(to, to_type, size_of(to));
    run(function, conversion_, bytes_of(from), static_cast<std::byte*>(to.mutable_data()),
        Run{0, size_of(to)});
  }

  py::dtype sample_;
  py::dtype real_;
  std::vector<std::byte> tables_;
  Conversion conversion_;
  planes::Colours colours_{};
};

// The state of one solution. Between its steps, Python does the transforms.
class Variation {
 public:
  Variation(const Kernels& kernels, Array seen, float relaxation)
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

  // Complex arrays come as views of floats.
  void solve(Array blurred, Array pull, Array from_data, Array from_gradient,
             Array transfer) const {
    const std::size_t count = size_of(from_gradient);
    const planes::Filters filters{input<float>(from_data, 2 * count),
                                  input<float>(from_gradient, count),
                                  input<float>(transfer, 2 * count), count};
    float* first = output<float>(blurred, 2 * count * grid_.channels);
    float* second = output<float>(pull, 2 * count * grid_.channels);
    for (std::size_t c = 0; c < grid_.channels; ++c) {
      run(steps_.solve, filters, first + (2 * count * c), second + (2 * count * c));
    }
  }

  void fit_data(Array blurred, Array trust, const py::object& clipped, float largest_residual) {
    const auto height = static_cast<std::size_t>(trust.shape(0));
    const auto width = static_cast<std::size_t>(trust.shape(1));
    if (height > grid_.height || width > grid_.width)
      throw py::value_error("the picture outgrows its grid");
    planes::Data data{seen_.data(), height,          width, input<float>(trust, height * width),
                      nullptr,      largest_residual};
    if (py::isinstance<py::array>(clipped)) {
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
  static Grid grid_of(Array planes) {
    if (planes.ndim() != 3 || planes.size() == 0) throw py::value_error("the planes are not CxHxW");
    const auto side = [&](int axis) { return static_cast<std::size_t>(planes.shape(axis)); };
    return {side(0), side(1), side(2)};
  }
  [[nodiscard]] std::size_t count() const { return grid_.channels * grid_.area(); }

  planes::Variation steps_;
  Grid grid_;
  float relaxation_;
  std::vector<float> seen_, blur_, blur_dual_, slope_, slope_dual_, matrices_, scratch_;
};

}  // namespace

void define_planes(py::module_& module) {
  py::class_<Kernels>(module, "PlaneKernels")
      .def(py::init(&kernels_for))
      .def("mix", mix)
      .def("shade", shade)
      .def("lift", lift)
      .def("unlift", unlift)
      .def("power", power)
      .def("log", log_or_exp<true>)
      .def("exp", log_or_exp<false>)
      .def("median", median);
  py::class_<Converter>(module, "Converter")
      .def(py::init<const Kernels&, const std::string&, int, const std::string&, bool>())
      .def("to_light", &Converter::to_light)
      .def("to_samples", &Converter::to_samples)
      .def("luma", &Converter::luma)
      .def("relight", &Converter::relight);
  py::class_<Variation>(module, "Variation")
      .def(py::init<const Kernels&, Array, float>())
      .def("solve", &Variation::solve)
      .def("fit_data", &Variation::fit_data)
      .def("find_shrinkage", &Variation::find_shrinkage)
      .def("fit_slopes", &Variation::fit_slopes);
}

}  // namespace acutance
