// Reads `name:key=value,key=value`, with a space between the filters of a chain.
//
// Python plans the core's filters through this too, and a test holds its own reader to it.
#pragma once

#include <cstdint>

#include "core/filters.h"

namespace acutance {

enum class TextFault : std::uint8_t {
  none,
  empty,
  too_long,
  unknown_filter,
  unknown_setting,
  not_a_pair,
  given_twice,
  bad_value,
  missing_setting,
};

const char* describe(TextFault fault);

class FilterText {
 public:
  // It must outlive the reader.
  explicit FilterText(const char* text);

  // False at the end, or at a fault.
  bool read(Filter& filter);

  [[nodiscard]] TextFault fault() const { return fault_; }
  // The start of the word at fault.
  [[nodiscard]] const char* place() const { return word_; }

 private:
  template <class Value, class Rule>
  void read_setting(bool was_given, Value& value, Rule rule);
  template <class Settings>
  void read_settings(Settings& settings);
  void read_word();
  bool skip(char mark);
  void fail(TextFault fault);

  const char* word_;  // the last one read, up to `end_`
  const char* end_;
  const char* at_;
  TextFault fault_ = TextFault::none;
};

}  // namespace acutance
