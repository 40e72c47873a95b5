#include "core/decimal.h"

#include <algorithm>
#include <cstdint>

namespace acutance {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// 0.d0 d1 d2... times 10^point, with no leading zero. It is halved and doubled exactly.
class Decimal {
 public:
  int point = 0;

  [[nodiscard]] bool is_zero() const { return count_ == 0; }
  [[nodiscard]] int digit(int index) const { return index >= 0 && index < count_ ? at_[index] : 0; }

  void append(int digit) {
    if (count_ == 0 && digit == 0) {
      --point;
    } else if (count_ < kMostDigits) {
      at_[count_++] = static_cast<std::uint8_t>(digit);
    } else if (digit != 0) {
      is_cut_ = true;
    }
  }

  void halve() {
    const int count = count_;
    int rest = 0;
    count_ = 0;
    for (int i = 0; i < count; ++i) {
      const int part = (10 * rest) + at_[i];
      append(part / 2);
      rest = part % 2;
    }
    if (rest != 0) append(5);
  }

  void twice() {
    const int gained = digit(0) >= 5 ? 1 : 0;
    if (count_ + gained > kMostDigits) is_cut_ = at_[--count_] != 0 || is_cut_;
    int carry = 0;
    for (int i = count_ - 1; i >= 0; --i) {
      const int part = (2 * at_[i]) + carry;
      at_[i + gained] = static_cast<std::uint8_t>(part % 10);
      carry = part / 10;
    }
    if (gained != 0) at_[0] = 1;
    count_ += gained;
    point += gained;
  }

  // Halves go to the even one.
  [[nodiscard]] std::uint64_t nearest_whole() const {
    std::uint64_t whole = 0;
    for (int i = 0; i < point; ++i) whole = (10 * whole) + digit(i);
    bool is_past_half = is_cut_ || digit(point) > 5;
    for (int i = point + 1; i < count_; ++i) is_past_half = is_past_half || digit(i) != 0;
    return whole + (digit(point) >= 5 && (is_past_half || whole % 2 == 1) ? 1 : 0);
  }

 private:
  // A tie between two doubles has up to 767 digits.
  static constexpr int kMostDigits = 800;

  std::uint8_t at_[kMostDigits] = {};
  int count_ = 0;
  bool is_cut_ = false;
};

double nearest_double(Decimal& number) {
  constexpr int kMantissaBits = 53;
  constexpr int kLeastExponent = -1074;
  constexpr int kBeyondRange = 330;  // powers of ten, either way
  if (number.is_zero() || number.point < -kBeyondRange) return 0;
  number.point = std::min(number.point, kBeyondRange);

  int exponent = 0;
  for (; number.point > 0; ++exponent) number.halve();
  for (; number.point < 0 || number.digit(0) < 5; --exponent) number.twice();
  for (; exponent < kLeastExponent; ++exponent) number.halve();
  for (int bit = 0; bit < kMantissaBits && exponent > kLeastExponent; ++bit, --exponent) {
    number.twice();
  }
  auto value = static_cast<double>(number.nearest_whole());
  for (; exponent > 0; --exponent) value *= 2;
  for (; exponent < 0; ++exponent) value /= 2;
  return value;
}

bool read_minus(const char*& at, const char* end) {
  if (at == end || (*at != '-' && *at != '+')) return false;
  return *at++ == '-';
}

}  // namespace

bool read_decimal(const char* first, const char* end, double& value) {
  const char* at = first;
  const bool is_negative = read_minus(at, end);
  Decimal number;
  int digits = 0;
  for (; at != end && is_digit(*at); ++at, ++digits, ++number.point) number.append(*at - '0');
  if (at != end && *at == '.') {
    for (++at; at != end && is_digit(*at); ++at, ++digits) number.append(*at - '0');
  }
  if (digits == 0) return false;

  if (at != end && (*at == 'e' || *at == 'E')) {
    constexpr int kAbsurd = 1'000'000;
    const bool is_small = read_minus(++at, end);
    if (at == end) return false;
    int power = 0;
    for (; at != end && is_digit(*at); ++at) power = std::min((10 * power) + (*at - '0'), kAbsurd);
    number.point += is_small ? -power : power;
  }
  if (at != end) return false;
  value = is_negative ? -nearest_double(number) : nearest_double(number);
  return true;
}

}  // namespace acutance
