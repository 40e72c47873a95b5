// The core's choices, by the names that Python has for them.
#pragma once

#include <pybind11/pybind11.h>

#include <initializer_list>
#include <string>

#include "core/format.h"
#include "core/tier.h"

namespace acutance {

template <class Enum>
Enum named(const std::string& name, std::initializer_list<const char*> names_in_order) {
  int index = 0;
  for (const char* candidate : names_in_order) {
    if (name == candidate) return static_cast<Enum>(index);
    ++index;
  }
  throw pybind11::value_error("unknown name: " + name);
}

inline Tier tier_named(const std::string& name) {
  for (const Tier tier : kTiers) {
    if (name == name_of(tier)) return tier;
  }
  throw pybind11::value_error("unknown instruction set: " + name);
}

inline Sample sample_named(const std::string& name) {
  return named<Sample>(name, {"uint8", "uint16", "float32", "float64"});
}

inline Range range_named(const std::string& name) {
  return named<Range>(name, {"full", "limited"});
}

}  // namespace acutance
