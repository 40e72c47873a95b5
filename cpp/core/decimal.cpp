#include "core/decimal.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace acutance {

// strtod takes its decimal point from the locale, so it is given the number without one.
bool read_decimal(const char* first, const char* end, double& value) {
  constexpr int kMostDigits = 800;  // a tie between two doubles has up to 767
  constexpr long kAbsurd = 1'000'000;
  const char* mark = std::find_if(first, end, [](char each) { return (each | ' ') == 'e'; });
  const char* point = std::find(first, mark, '.');
  char* rest = nullptr;
  long power = mark == end ? 0 : std::clamp(std::strtol(mark + 1, &rest, 10), -kAbsurd, kAbsurd);
  if (mark != end && (rest != end || rest == mark + 1)) return false;

  char plain[kMostDigits + 32] = {'+'};
  if (first != mark && (*first == '-' || *first == '+')) plain[0] = *first++;
  if (mark - first == (point == mark ? 0 : 1)) return false;
  int length = 1;
  for (const char* at = first; at != mark; ++at) {
    if (at == point) continue;
    if (*at < '0' || *at > '9') return false;
    power -= at > point ? 1 : 0;
    if (length == 2 && plain[1] == '0') --length;
    if (length <= kMostDigits) {
      plain[length++] = *at;
    } else {  // all that counts of the rest is whether it is zero
      plain[length - 1] = std::max(plain[length - 1], *at);
      ++power;
    }
  }
  std::snprintf(plain + length, sizeof plain - length, "e%ld", power);
  value = std::strtod(plain, nullptr);
  return true;
}

}  // namespace acutance
