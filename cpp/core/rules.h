// The kinds of setting that a filter can have, each with the values that it allows.
#pragma once

#include <cstdint>
#include <limits>

namespace acutance {

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();

enum class InText : std::uint8_t {
  optional,
  required,
  may_be_none,  // which stands for kNoLimit; text has no other way to say infinity
};

struct Number {
  double low;
  double high;
  InText in_text = InText::optional;
};

inline constexpr double kAboveZero = std::numeric_limits<double>::denorm_min();

struct Whole {
  int low;
  int high;
  int step = 1;
};

// The names of an enum's values, in order, with a space between them.
struct Words {
  const char* names;
};

}  // namespace acutance
