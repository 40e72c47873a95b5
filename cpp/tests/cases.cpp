#include "tests/cases.h"

#include <deque>
#include <utility>

#include "core/gaussian.h"

namespace acutance::test {
namespace {

Taps gaussian(double sigma, Taps (*make)(double, double*) = gaussian_taps) {
  static std::deque<std::vector<double>> kept;
  return make(sigma, kept.emplace_back(gaussian_radius(sigma) + 1).data());
}

Mask spaced_gaussian(double sigma, double threshold) {
  Mask mask{gaussian(sigma), gaussian(sigma, spaced_gaussian_taps), 1.5, threshold};
  mask.spacing = gaussian_spacing(sigma);
  return mask;
}

std::vector<NamedChain> list_chains() {
  static constexpr double kIdentity[] = {1};
  static constexpr double kBinomial[] = {0.5, 0.25};
  static constexpr double kRinging[] = {0.9, 0.3, -0.2};
  const Taps identity{kIdentity, 0};
  const Taps binomial{kBinomial, 1};
  const Taps ringing{kRinging, 2};
  const Taps narrow = gaussian(0.45);
  const Taps unit = gaussian(1);
  const Taps wide = gaussian(2.5);
  const Taps wider = gaussian(3.4);
  constexpr Threshold kSoft = Threshold::soft;
  constexpr Threshold kHard = Threshold::hard;
  return {
      {"rational", {Rational{}}},
      {"rational with a less folded table", {Rational{4}}},
      {"rational across", {Rational{4, 30, Axes::x}}},
      {"rational down", {Rational{0.3, 9000, Axes::y}}},
      {"rational at the fixed-point limit", {Rational{8, 1, Axes::xy}}},
      {"rational past it", {Rational{kMaxAmount, kMinG0, Axes::xy}}},
      {"laplacian", {Laplacian{}}},
      {"laplacian at the fixed-point limit", {Laplacian{16, 4, 1}}},
      {"laplacian of eight", {Laplacian{16, 8, 1}}},
      {"laplacian, two passes", {Laplacian{0.25, 8, 2}}},
      {"laplacian, five strong passes", {Laplacian{4, 4, 5}}},
      {"gaussian", {Mask{unit, unit}}},
      {"narrow gaussian, soft threshold", {Mask{narrow, narrow, 4, 3, kSoft, 40}}},
      {"wide gaussian, hard threshold", {Mask{wide, wide, 1.5, 20, kHard}}},
      {"gaussian at every third row", {spaced_gaussian(4.6, 0)}},
      {"gaussian at every fourth row, soft threshold", {spaced_gaussian(6.1, 2)}},
      {"rounded blur", {Mask{binomial, binomial, 3.3, 2, Threshold::hard_on_rounded}}},
      {"softening, across only", {Mask{binomial, identity, -2}}},
      {"down only, with a limit", {Mask{identity, wider, 1, 0, kSoft, 7.5}}},
      {"blur", {Mask{wider, narrow, 1, 0, kSoft, kNoLimit, MaskOutput::blurred}}},
      {"matched", {Matched{1.2, 2}}},
      {"matched, slight and clean", {Matched{0.7, 0, 2}}},
      {"matched at its limits", {Matched{4, 40, 0.5}}},
      {"matched past fixed point", {Matched{2, 3, 10}}},
      {"negative taps", {Mask{ringing, unit, 30, 2, kHard, 100}}},
      {"gaussian by its sigma", {Gaussian{1.3, 0.8, 1, 30}}},
      {"auto", {Auto{}}},
      {"auto at its lowest effort", {Auto{1.5, Effort::low, 2}}},
      {"auto at its highest, and strongest", {Auto{10, Effort::high, 2}}},
      {"auto in a chain", {Gaussian{1.5, -1}, Auto{}, Rational{}}},
      {"rational in linear light", {in_linear_light(Rational{})}},
      {"a chain in and out of linear light",
       {in_linear_light(Gaussian{}), in_linear_light(Laplacian{}), Rational{},
        in_linear_light(Auto{})}},
      {"a chain of two", {Gaussian{}, Rational{}}},
      {"a chain of each kind",
       {Rational{1, 400, Axes::x}, Gaussian{4.6, 0.5}, Matched{}, Laplacian{0.25, 8, 2}}},
      {"bicubic", {Bicubic{20, 20, 0.25, 0.75}}},
      {"auto doubling", {EnlargingAuto{{1, Effort::normal, 2}, {20, 20, 0.25}}}},
      {"auto enlarging unequally", {EnlargingAuto{{}, {10, 27, 0.25, 0.25}}}},
      {"auto enlarging at its lowest effort", {EnlargingAuto{{1, Effort::low}, {15, 15}}}},
      {"auto enlarging at its highest, and strongest",
       {EnlargingAuto{{10, Effort::high}, {31, 20}}}},
      {"auto enlarging amid a chain",
       {Auto{1, Effort::low}, EnlargingAuto{{}, {20, 20}}, Laplacian{}}},
      {"enlarging twice, amid a chain",
       {Rational{}, Auto{1, Effort::low}, Bicubic{13, 10}, Laplacian{}, Bicubic{10, 27}}},
  };
}

}  // namespace

const std::vector<NamedChain>& chains() {
  static const std::vector<NamedChain> all = list_chains();
  return all;
}

std::vector<NamedChain> variants() {
  std::vector<NamedChain> all;
  const auto add = [&](const std::string& name, const Filter& filter) {
    all.push_back({name + ", variant " + std::to_string(all.size()), {filter}});
  };
  for (int radius = 1; radius <= 10; ++radius) {
    const Taps taps = gaussian((radius - 0.1) / 3);
    for (const double amount : {0.5, 4.0}) add("mask", Mask{taps, taps, amount});
    for (const Threshold kind : {Threshold::soft, Threshold::hard}) {
      add("mask", Mask{taps, taps, 1.5, 3, kind, 50});
    }
    add("blur", Mask{taps, taps, 1, 0, Threshold::soft, kNoLimit, MaskOutput::blurred});
  }
  static constexpr double kShort[][5] = {{0.375, 0.25, 0.0625},
                                         {0.25, 0.1875, 0.125, 0.03125, 0.03125}};
  for (const Taps taps : {Taps{kShort[0], 2}, Taps{kShort[1], 4}})
    add("short taps", Mask{taps, taps});
  for (const Axes axes : {Axes::xy, Axes::x, Axes::y}) {
    for (const auto& [amount, g0] : {std::pair{1.2, 400.0}, {4, 400}, {8, 9000}, {100, 400}}) {
      add("rational", Rational{amount, g0, axes});
    }
  }
  for (const int neighbours : {4, 8}) {
    for (const double amount : {0.5, 12.0}) add("laplacian", Laplacian{amount, neighbours});
  }
  return all;
}

std::vector<Format> formats(int width, int height, Light light) {
  constexpr std::pair<Sample, int> kDepths[] = {
      {Sample::u8, 8}, {Sample::u16, 10}, {Sample::u16, 16}, {Sample::f32, 0}, {Sample::f64, 0}};
  std::vector<Format> all;
  for (const Layout layout : {Layout::grey, Layout::rgb, Layout::rgba, Layout::yuyv, Layout::uyvy,
                              Layout::nv12, Layout::i420, Layout::i422, Layout::i444}) {
    const bool packed = layout == Layout::yuyv || layout == Layout::uyvy;
    for (const Channels channels : {Channels::luma, Channels::all}) {
      if (layout == Layout::grey && channels == Channels::all) continue;
      for (const auto& [sample, bits] : kDepths) {
        const bool is_shallower = bits == 16 && light == Light::linear && layout != Layout::grey;
        all.push_back({packed ? width + (width % 2) : width, height, layout, channels, sample,
                       is_shallower ? 11 : bits});
      }
    }
  }
  return all;
}

std::vector<Filter> chain_for(const NamedChain& named, Format format) {
  std::vector<Filter> chain = named.chain;
  for (Filter& filter : chain) {
    auto* enlarging = std::get_if<EnlargingAuto>(&filter);
    if (auto* bicubic = enlarging == nullptr ? std::get_if<Bicubic>(&filter) : &enlarging->to) {
      format.width = bicubic->width = ((format.width * bicubic->width / 10) + 1) / 2 * 2;
      format.height = bicubic->height = format.height * bicubic->height / 10;
    }
  }
  return chain;
}

std::uint64_t digested(std::uint64_t digest, const std::vector<std::byte>& bytes) {
  for (const std::byte byte : bytes)
    digest = (digest ^ static_cast<std::uint64_t>(byte)) * 0x100000001B3U;
  return digest;
}

std::string describe(const Format& format) {
  constexpr const char* kLayouts[] = {"grey", "rgb",  "rgba", "yuyv", "uyvy",
                                      "nv12", "i420", "i422", "i444"};
  constexpr const char* kSamples[] = {"u8", "u16", "f32", "f64"};
  return std::to_string(format.width) + "x" + std::to_string(format.height) + " " +
         kLayouts[static_cast<int>(format.layout)] +
         (format.channels == Channels::all ? " all " : " luma ") +
         kSamples[static_cast<int>(format.sample)] + " bits=" + std::to_string(format.bits);
}

}  // namespace acutance::test
