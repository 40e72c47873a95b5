// The extension module. It checks arguments, so that none can crash the interpreter; the friendly
// messages and the handling of unusual arrays are in Python.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/filter_text.h"
#include "core/frame_filter.h"
#include "core/gaussian.h"
#include "core/quota.h"
#include "core/workers.h"
#include "python/array_filter.h"
#include "python/late_threads.h"
#include "python/names.h"
#include "python/planes.h"

namespace py = pybind11;

namespace acutance {
namespace {

// A filter together with the taps that a mask points to.
class OwnedFilter {
 public:
  explicit OwnedFilter(Filter filter, std::vector<double> across = {},
                       std::vector<double> down = {})
      : filter_(filter), across_(std::move(across)), down_(std::move(down)) {}

  [[nodiscard]] Filter view() const {
    Filter filter = filter_;
    if (auto* mask = std::get_if<Mask>(&filter)) {
      mask->across = taps_of(across_);
      mask->down = taps_of(down_);
    }
    return filter;
  }

  [[nodiscard]] OwnedFilter in_linear_light() const {
    return OwnedFilter(acutance::in_linear_light(filter_), across_, down_);
  }

 private:
  static Taps taps_of(const std::vector<double>& weights) {
    if (weights.size() > kMaxRadius + 1) throw py::value_error("too many taps");
    return {weights.data(), static_cast<int>(weights.size()) - 1};
  }

  Filter filter_;
  std::vector<double> across_;
  std::vector<double> down_;
};

std::vector<double> weights_from(Taps (*make)(double, double*), double sigma) {
  const bool in_range = sigma > 0 && sigma <= kMaxSigma;
  if (!in_range) throw py::value_error("sigma is out of range");
  std::vector<double> weights(static_cast<std::size_t>(gaussian_radius(sigma)) + 1);
  weights.resize(static_cast<std::size_t>(make(sigma, weights.data()).radius) + 1);
  return weights;
}

std::vector<OwnedFilter> filters_in(const std::string& text) {
  if (text.find('\0') != std::string::npos) throw py::value_error("the text holds a null");
  FilterText reader(text.c_str());
  std::vector<OwnedFilter> chain;
  for (Filter filter; reader.read(filter);) chain.emplace_back(filter);
  if (reader.fault() != TextFault::none) throw py::value_error(describe(reader.fault()));
  return chain;
}

py::dict settings_of(const OwnedFilter& owned) {
  py::dict values;
  auto note = [&](const char* name, auto value, auto rule) {
    if constexpr (std::is_enum_v<decltype(value)>) {
      values[name] = py::str(rule.names).attr("split")()[py::int_(static_cast<int>(value))];
    } else {
      values[name] = value;
    }
  };
  std::visit(
      [&](auto settings) {
        if constexpr (kHasText<decltype(settings)>) settings.list(note);
      },
      owned.view());
  return values;
}

void define_filters(py::module_& module) {
  py::class_<OwnedFilter>(module, "Filter")
      .def_property_readonly("settings", settings_of)
      .def("in_linear_light", &OwnedFilter::in_linear_light);
  module.def("filters_in", filters_in, py::arg("text"));

  module.def(
      "mask",
      [](std::vector<double> across, std::vector<double> down, double amount, double threshold,
         const std::string& kind, std::optional<double> limit, bool blur_only, int spacing) {
        Mask mask;
        mask.spacing = spacing;
        mask.amount = amount;
        mask.threshold = threshold;
        mask.threshold_kind = named<Threshold>(kind, {"soft", "hard", "hard_on_rounded"});
        mask.limit = limit.value_or(kNoLimit);
        mask.output = blur_only ? MaskOutput::blurred : MaskOutput::sharpened;
        return OwnedFilter(mask, std::move(across), std::move(down));
      },
      py::arg("across"), py::arg("down"), py::kw_only(), py::arg("amount") = 1.0,
      py::arg("threshold") = 0.0, py::arg("kind") = "soft", py::arg("limit") = py::none(),
      py::arg("blur_only") = false, py::arg("spacing") = 1);

  module.def("bicubic", [](int width, int height, double site_across, double site_down) {
    return OwnedFilter(Bicubic{width, height, site_across, site_down});
  });

  module.def("enlarging_auto", [](const OwnedFilter& filter, int width, int height,
                                  double site_across, double site_down) {
    if (!can_enlarge(filter.view())) throw py::value_error("this filter does not enlarge");
    return OwnedFilter(
        EnlargingAuto{std::get<Auto>(filter.view()), {width, height, site_across, site_down}});
  });

  module.def(
      "gaussian_taps", [](double sigma) { return weights_from(gaussian_taps, sigma); },
      py::arg("sigma"));
  module.def(
      "spaced_gaussian_taps",
      [](double sigma) {
        std::vector<double> weights = weights_from(spaced_gaussian_taps, sigma);
        return std::pair(std::move(weights), gaussian_spacing(sigma));
      },
      py::arg("sigma"));
}

void define_history(py::module_& module) {
  py::class_<OwnedHistory>(module, "History")
      .def(py::init())
      .def("reset", &OwnedHistory::reset)
      .def_property_readonly("found_pixel_art",
                             [](const OwnedHistory& self) {
                               return self.measured() != nullptr && self.measured()->is_pixel_art;
                             })
      .def_property_readonly("measured", [](const OwnedHistory& self) -> py::object {
        const Measured* measured = self.measured();
        if (measured == nullptr) return py::none();
        return py::make_tuple(measured->blur, measured->noise);
      });
}

std::unique_ptr<ArrayFilter> make_plan(const std::vector<OwnedFilter>& filters, int width,
                                       int height, const std::string& layout,
                                       const std::string& channels, const std::string& sample,
                                       int bits, const std::string& range, const std::string& tier,
                                       int threads) {
  const Format format{width,
                      height,
                      named<Layout>(layout, {"grey", "rgb", "rgba", "yuyv", "uyvy", "nv12", "i420",
                                             "i422", "i444"}),
                      named<Channels>(channels, {"luma", "all"}),
                      sample_named(sample),
                      bits,
                      range_named(range)};
  std::vector<Filter> chain;
  chain.reserve(filters.size());
  for (const OwnedFilter& each : filters) chain.push_back(each.view());
  return std::make_unique<ArrayFilter>(format, chain, tier_named(tier), threads);
}

void define_plan(py::module_& module) {
  py::class_<ArrayFilter>(module, "Plan")
      .def(py::init(&make_plan), py::arg("filters"), py::kw_only(), py::arg("width"),
           py::arg("height"), py::arg("layout"), py::arg("channels"), py::arg("sample"),
           py::arg("bits"), py::arg("range") = "full", py::arg("tier"), py::arg("threads"))
      // Two forms, since pybind11 is slow to take None for a pointer.
      .def("run", [](ArrayFilter& self, py::handle source,
                     py::handle target) { return self.run(source, target, nullptr); })
      .def("run", &ArrayFilter::run)
      .def("run_planes", &ArrayFilter::run_planes, py::arg("sources"), py::arg("targets"),
           py::arg("history") = py::none())
      .def_property_readonly("tier",
                             [](const ArrayFilter& self) { return name_of(self.plan().tier); })
      .def_property_readonly("fixed_point", [](const ArrayFilter& self) {
        return self.plan().first_step->arithmetic == Arithmetic::fixed;
      });
}

}  // namespace
}  // namespace acutance

PYBIND11_MODULE(_core, module) {
  using namespace acutance;

  module.attr("MAX_AMOUNT") = kMaxAmount;
  module.attr("MIN_G0") = kMinG0;
  module.attr("MAX_G0") = kMaxG0;
  module.attr("MAX_PASSES") = kMaxPasses;
  module.attr("MAX_SIGMA") = kMaxSigma;
  module.attr("MAX_BLUR") = kMaxMatchedBlur;
  module.attr("MAX_NOISE") = kMaxMatchedNoise;
  module.attr("MAX_STRENGTH") = kMaxStrength;
  module.attr("MAX_CRISPNESS") = kMaxCrispness;
  module.attr("MAX_SIDE") = kMaxSide;
  module.attr("MAX_THREADS") = kMaxThreads;

  module.def("tiers", [] {
    py::dict available;
    for (const Tier tier : kTiers) available[name_of(tier)] = is_available(tier);
    return available;
  });
  module.def("usable_cores", usable_cores);
  module.def("memory_quota", memory_quota);

  define_filters(module);
  define_history(module);
  define_plan(module);
  define_planes(module);
  py::module_::import("atexit").attr("register")(py::cpp_function(park_late_threads));
}
