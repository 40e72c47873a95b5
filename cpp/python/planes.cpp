#include "python/planes.h"

#include <pybind11/numpy.h>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/kernels.h"
#include "planes/kernels.h"
#include "python/names.h"
#include "python/packed.h"
#include "python/variation.h"

namespace py = pybind11;

namespace acutance {
namespace {

using namespace packed;

struct Kernels : planes::Kernels {
  PixelKernels pixels;
};

Kernels kernels_for(const std::string& name) {
  const Tier tier = tier_named(name);
  if (!is_available(tier)) throw py::value_error(describe(Status::tier_unavailable));
  const PixelKernels pixels = pixel_kernels_of(tier);
#ifdef ACUTANCE_X86_TIERS
  if (tier >= Tier::avx2) return {avx2::plane_kernels(), pixels};
#endif
#ifdef ACUTANCE_NEON_TIER
  if (base_of(tier) == Tier::neon) return {neon::plane_kernels(), pixels};
#endif
  return {scalar::plane_kernels(), pixels};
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

void splat(const Kernels& kernels, Array places, Array weights, Array values, Array sums) {
  if (sums.ndim() != 3 || sums.shape(2) < 2) throw py::value_error("the sums are not HxWx(1+C)");
  const auto side = [&](int axis) { return static_cast<std::size_t>(sums.shape(axis)); };
  const std::size_t count = size_of(weights);
  const std::size_t channels = side(2) - 1;
  const planes::Scattered samples{input<float>(places, 2 * count), input<float>(weights, count),
                                  input<float>(values, channels * count), channels, count};
  run(kernels.splat, samples, output<float>(sums, size_of(sums)), side(0), side(1));
}

std::pair<std::size_t, std::size_t> shape_of(Array plane) {
  if (plane.ndim() != 2 || plane.size() == 0) throw py::value_error("the plane is not HxW");
  return {plane.shape(0), plane.shape(1)};
}

void strong_slopes(const Kernels& kernels, Array scene, float least, Array out) {
  const auto [height, width] = shape_of(scene);
  std::vector<float> scratch(4 * (width + 1));
  run(kernels.sketch.strong_slopes, input<float>(scene, height * width), height, width, least,
      output<float>(out, height * width), scratch.data());
}

void fit_kernel(const Kernels& kernels, Array overlaps, Array target, float rate, int steps,
                Array kernel) {
  const auto [height, width] = shape_of(kernel);
  const auto* lags = input<float>(overlaps, ((2 * height) - 1) * ((2 * width) - 1));
  const planes::KernelProblem problem{
      lags, input<float>(target, height * width), height, width, rate, steps};
  std::vector<float> scratch(2 * height * width);
  run(kernels.sketch.fit_kernel, problem, output<float>(kernel, height * width), scratch.data());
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
    conversion_ = is_curved ? kernels.pixels.curved(format, memory) : kernels.pixels.plain(format);
    if (memory.used() == 0) return;
    tables_.resize(memory.used());
    memory = Arena(tables_.data(), tables_.size());
    conversion_ = kernels.pixels.curved(format, memory);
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

}  // namespace

void define_planes(py::module_& module) {
  py::class_<Kernels>(module, "PlaneKernels")
      .def(py::init(&kernels_for))
      .def("splat", splat)
      .def("strong_slopes", strong_slopes)
      .def("fit_kernel", fit_kernel)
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
