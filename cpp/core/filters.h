// The settings of each filter. Levels are in 8-bit code values, whatever the depth.
//
// `list` names each setting with its rule. From that alone a filter is checked, read from text and
// reached from C and Python. Its kernel is in kernels/filters.
#pragma once

#include <cstdint>
#include <type_traits>
#include <variant>

#include "core/format.h"
#include "core/rules.h"

namespace acutance {

inline constexpr double kMaxAmount = 1000;
inline constexpr double kMinG0 = 1e-6;
inline constexpr double kMaxG0 = 1e12;
inline constexpr int kMaxPasses = 32;
inline constexpr double kMaxSigma = 1000;
inline constexpr double kMaxMatchedBlur = 4;
inline constexpr double kMaxMatchedNoise = 40;
inline constexpr double kMaxStrength = 10;
inline constexpr double kMaxCrispness = 2;

// Every filter has this setting, beside those that it lists.
enum class Light : std::uint8_t { encoded, linear };

enum class Axes : std::uint8_t { xy, x, y };

struct Rational {
  static constexpr const char* kName = "rational";
  double amount = 1.2;
  double g0 = 400;
  Axes axes = Axes::xy;
  Light light = Light::encoded;

  template <class Setting>
  void list(Setting& setting) {
    setting("amount", amount, Number{0, kMaxAmount});
    setting("g0", g0, Number{kMinG0, kMaxG0});
    setting("axes", axes, Words{"xy x y"});
  }
};

struct Laplacian {
  static constexpr const char* kName = "laplacian";
  double amount = 0.5;
  int neighbours = 4;
  int passes = 1;
  Light light = Light::encoded;

  template <class Setting>
  void list(Setting& setting) {
    setting("amount", amount, Number{0, kMaxAmount});
    setting("neighbours", neighbours, Whole{4, 8, 4});
    setting("passes", passes, Whole{1, kMaxPasses});
  }
};

struct Gaussian {
  static constexpr const char* kName = "gaussian";
  double sigma = 1;
  double amount = 1;  // negative softens
  double threshold = 0;
  double limit = kNoLimit;
  Light light = Light::encoded;

  template <class Setting>
  void list(Setting& setting) {
    setting("sigma", sigma, Number{kAboveZero, kMaxSigma});
    setting("amount", amount, Number{-kMaxAmount, kMaxAmount});
    setting("threshold", threshold, Number{0, kNoLimit});
    setting("limit", limit, Number{0, kNoLimit, InText::may_be_none});
  }
};

struct Matched {
  static constexpr const char* kName = "matched";
  double blur = 1;   // the standard deviation of a Gaussian, in pixels
  double noise = 2;  // and of the noise
  double strength = 1;
  Light light = Light::encoded;

  template <class Setting>
  void list(Setting& setting) {
    setting("blur", blur, Number{0, kMaxMatchedBlur, InText::required});
    setting("noise", noise, Number{0, kMaxMatchedNoise, InText::required});
    setting("strength", strength, Number{0, kMaxStrength});
  }
};

enum class Effort : std::uint8_t { low, normal, high };

struct Auto {
  static constexpr const char* kName = "auto";
  double strength = 1;
  Effort effort = Effort::normal;
  double crispness = 1;
  double temporal = kNoLimit;  // left out, which is 0 unless `for_video` fills it in
  Light light = Light::encoded;

  [[nodiscard]] bool averages() const { return temporal > 0 && temporal <= 1; }

  template <class Setting>
  void list(Setting& setting) {
    setting("strength", strength, Number{0, kMaxStrength});
    setting("effort", effort, Words{"low normal high"});
    setting("crispness", crispness, Number{0, kMaxCrispness});
    setting("temporal", temporal, Number{0, 1, InText::may_be_none});
  }
};

// Half of a symmetric kernel: weights[0] is the centre and weights[radius] the rim.
// A plan copies the weights, so they need not outlive it.
struct Taps {
  const double* weights = nullptr;
  int radius = 0;
};

inline constexpr int kMaxRadius = 3000;

enum class Threshold : std::uint8_t {
  soft,  // subtracted from the detail
  hard,  // detail up to it is dropped, and the rest kept whole
  // The same, after an 8-bit picture's blur is rounded, halves up, as integer programs have it.
  hard_on_rounded,
};

enum class MaskOutput : std::uint8_t { sharpened, blurred };

// An unsharp mask with any separable, symmetric blur. It has no text.
struct Mask {
  static constexpr const char* kName = Gaussian::kName;  // a build has both or neither
  Taps across;
  Taps down;
  double amount = 1;  // negative softens
  double threshold = 0;
  Threshold threshold_kind = Threshold::soft;
  double limit = kNoLimit;
  MaskOutput output = MaskOutput::sharpened;  // `blurred` ignores amount, threshold and limit
  // Above 1, the blur is worked out at every spacing-th row only, and `down` has its taps that far
  // apart. The rows are gathered to those, and spread back, with the weights of `spline`.
  int spacing = 1;
  Light light = Light::encoded;
};

// Enlarges every channel with the Catmull-Rom cubic. It has no text.
struct Bicubic {
  static constexpr const char* kName = "bicubic";
  int width = 0;
  int height = 0;
  // Where a sample lies in its cell, from 0 to 1, unless it is the luma of YUV. The chroma of
  // MPEG-2's 4:2:0 has 0.25 across.
  double site_across = 0.5;
  double site_down = 0.5;
  Light light = Light::encoded;
};

// Auto, whose network doubles the luma on the way to that size. It has no text.
struct EnlargingAuto {
  static constexpr const char* kName = Auto::kName;
  Auto settings;
  Bicubic to;
  Light light = Light::encoded;
};

// Those that text can name come first.
using Filter =
    std::variant<Rational, Laplacian, Gaussian, Matched, Auto, Mask, Bicubic, EnlargingAuto>;

template <class Settings>
inline constexpr bool kHasText =
    !std::is_same_v<Settings, Mask> && !std::is_same_v<Settings, Bicubic> &&
    !std::is_same_v<Settings, EnlargingAuto>;

bool allows(Number rule, double value);
bool allows(Whole rule, int value);
bool allows(Words rule, int index);

bool is_enlargement(const Bicubic& bicubic, const Format& input);
bool is_valid(const Filter& filter, const Format& input);

Light light_of(const Filter& filter);
Filter in_linear_light(Filter filter);

// Whether it can be an EnlargingAuto's settings. The network knows only encoded pictures.
bool can_enlarge(const Filter& filter);

// With what was left out set for frames that are known to be a video's.
Filter for_video(Filter filter);

}  // namespace acutance
