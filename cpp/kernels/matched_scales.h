// Fits Matched into 16-bit words.
//
// p and b count in steps of 1 / unit of a code, with the largest unit at which no picture can
// overflow them. Gains are divided by `ceiling`, to be fractions, so their total has coarser steps.
#pragma once

#include <cstdint>

#include "core/matched_form.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::matched {

// Added to p, which is centred on grey, so that it can be averaged as an unsigned number.
inline constexpr std::int16_t kUnsigned = -32768;

// Fractions have 15 bits.
struct FixedConstants {
  std::int16_t across[MatchedForm::kRadius + 1];  // for means of two with 7 fraction bits
  std::int16_t down[MatchedForm::kRadius + 1];    // for sums of two
  std::int16_t grey;
  std::int16_t unit;  // over 128
  std::int16_t outer;
  std::int16_t level, level_scale, level_fraction;  // the last two take the level to 255
  std::int16_t one, calm, rise;                     // gains
  std::int16_t alone;                               // takes six times the level to 127
  std::int16_t to_whole;
};

// The taps with their centre.
struct Kernel {
  double weights[MatchedForm::kRadius + 1] = {1};

  explicit Kernel(const MatchedForm& form) {
    for (int i = 0; i < MatchedForm::kRadius; ++i) {
      weights[i + 1] = form.taps[i];
      weights[0] -= 2 * form.taps[i];
    }
  }
  double operator[](int at) const {
    const int distance = at < 0 ? -at : at;
    return distance <= MatchedForm::kRadius ? weights[distance] : 0;
  }
  // How far it can enlarge a value, once followed by centre * p + inner * d1 + outer * d2.
  [[nodiscard]] double gain(double centre, double inner, double outer) const {
    const auto d = [&](int at, int k) {
      return (*this)[at] - (((*this)[at - k] + (*this)[at + k]) / 2);
    };
    double total = 0;
    for (int at = -MatchedForm::kRadius - 2; at <= MatchedForm::kRadius + 2; ++at) {
      total += magnitude((centre * (*this)[at]) + (inner * d(at, 1)) + (outer * d(at, 2)));
    }
    return total;
  }
};

class Scales {
 public:
  ACUTANCE_PLANNING Scales(const MatchedForm& form, double strength)
      : form_(form), kernel_(form), strength_(strength) {
    // In multiples of half the range.
    const double across = kernel_.gain(1, 0, 0);
    const double p = across * across;
    const double centre = kernel_[0] * kernel_[0];
    const double p_less_x = p - centre + magnitude(centre - 1);
    const double b = across * kernel_.gain(0, 1, form.outer);
    const double d2 = across * kernel_.gain(0, 0, 1);
    const double largest =
        larger(larger(larger(2 * across, p), larger(p_less_x, d2)), larger(b, 2.01 * kernel_[0]));
    unit_ = kRoom / (kGrey * larger(largest, 2.01));

    gain_ = larger(magnitude(form.calm), magnitude(form.busy));
    const double total = (p_less_x + (2 * b * gain_)) * kGrey * unit_ / kRoom;
    ceiling_ = 1.01 * larger(larger(total, 1), larger(gain_, magnitude(form.busy - form.calm)));
  }

  // The roundings are many and independent, so this goes by their spread and not by their worst
  // case: five times the spread must stay within two codes.
  [[nodiscard]] bool will_do() const {
    const double spread = strength_ * ((1.3 * gain_) + (0.3 * ceiling_)) / unit_;
    return 5 * spread < 2 && strength_ * ceiling_ < unit_ && 6 * form_.level * unit_ > 127;
  }

  [[nodiscard]] FixedConstants constants() const {
    const auto fraction = [](double value) { return nearest_word(32768 * value); };
    FixedConstants fixed{};
    for (int k = 0; k <= MatchedForm::kRadius; ++k) {
      const double both = (k == 0 ? 1 : 2) * kernel_[k];
      fixed.across[k] = fraction(both * unit_ / 128);
      fixed.down[k] = fraction(both / 2);
    }
    fixed.grey = nearest_word(kGrey * unit_);
    fixed.unit = fraction(unit_ / 128);
    fixed.outer = fraction(form_.outer);

    const double level = form_.level * unit_;
    fixed.level = nearest_word(level + 1);
    fixed.level_scale = static_cast<std::int16_t>(ceiling(256 / level));
    fixed.level_fraction = fraction(255 / (level * fixed.level_scale));

    fixed.alone = fraction(127 / (6 * level));
    fixed.one = fraction(1 / ceiling_);
    fixed.calm = fraction(form_.calm / ceiling_);
    fixed.rise = fraction((form_.busy - form_.calm) / ceiling_ * 128 / 127);
    fixed.to_whole = fraction(strength_ * ceiling_ / unit_);
    return fixed;
  }

 private:
  static constexpr double kGrey = 127.5;
  static constexpr double kRoom = 32700;  // of a word, less what roundings can add

  static double larger(double a, double b) { return a > b ? a : b; }

  MatchedForm form_;
  Kernel kernel_;
  double strength_;
  double unit_;
  double gain_;
  double ceiling_;
};

}  // namespace acutance::ACUTANCE_TIER::matched
