#include "core/filter_text.h"

#include <cstddef>
#include <type_traits>
#include <variant>

#include "core/decimal.h"

namespace acutance {
namespace {

constexpr int kMaxLength = 10'000;

bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }
bool is_mark(char letter) { return letter == ':' || letter == '=' || letter == ','; }

const char* past_spaces(const char* at) {
  while (is_space(*at)) ++at;
  return at;
}

struct Word {
  const char* first;
  const char* end;

  // `name` ends at a space too. Case does not count.
  [[nodiscard]] bool is(const char* name) const {
    for (const char* at = first; at != end; ++at, ++name) {
      if (*name != (*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at)) return false;
    }
    return *name == 0 || *name == ' ';
  }
};

bool read_value(Word word, double& value, Number rule) {
  if (rule.in_text == InText::may_be_none && word.is("none")) {
    value = kNoLimit;
  } else if (!read_decimal(word.first, word.end, value) || value == kNoLimit) {
    return false;
  }
  return allows(rule, value);
}

bool read_value(Word word, int& value, Whole rule) {
  for (const char* at = word.first; at != word.end; ++at) {
    if (*at == '.' || *at == 'e' || *at == 'E') return false;
  }
  double number = 0;
  if (!read_value(word, number, {1.0 * rule.low, 1.0 * rule.high})) return false;
  value = static_cast<int>(number);
  return allows(rule, value);
}

template <class Enum>
bool read_value(Word word, Enum& value, Words rule) {
  int index = 0;
  for (const char* name = rule.names; *name != 0; ++name) {
    if (name != rule.names && name[-1] != ' ') continue;
    if (word.is(name)) {
      value = static_cast<Enum>(index);
      return true;
    }
    ++index;
  }
  return false;
}

// With its defaults. False if no filter has that name.
template <std::size_t kIndex = 0>
bool choose(Word name, Filter& filter) {
  using Settings = std::variant_alternative_t<kIndex, Filter>;
  if constexpr (!kHasText<Settings>) {
    return false;
  } else {
    if (!name.is(Settings::kName)) return choose<kIndex + 1>(name, filter);
    filter = Settings{};
    return true;
  }
}

}  // namespace

const char* describe(TextFault fault) {
  switch (fault) {
    case TextFault::none: return "no error";
    case TextFault::empty: return "the text names no filter";
    case TextFault::too_long: return "the text is over 10000 characters long";
    case TextFault::unknown_filter: return "the C library has no filter of this name";
    case TextFault::unknown_setting: return "the filter has no setting of this name";
    case TextFault::not_a_pair: return "settings are written like gaussian:sigma=2,amount=0.8";
    case TextFault::given_twice: return "this setting is given twice";
    case TextFault::bad_value: return "this value is misspelt or out of range";
    case TextFault::missing_setting: return "this filter lacks a setting that has no default";
  }
  return "unknown fault";
}

FilterText::FilterText(const char* text) : word_(text), end_(text), at_(past_spaces(text)) {
  int length = 0;
  while (length <= kMaxLength && text[length] != 0) ++length;
  if (length > kMaxLength) fail(TextFault::too_long);
  if (*at_ == 0) fail(TextFault::empty);
}

bool FilterText::read(Filter& filter) {
  if (fault_ != TextFault::none || *at_ == 0) return false;
  read_word();
  if (!choose({word_, end_}, filter)) {
    fail(TextFault::unknown_filter);
    return false;
  }
  std::visit(
      [this](auto& settings) {
        if constexpr (kHasText<std::decay_t<decltype(settings)>>) this->read_settings(settings);
      },
      filter);
  return fault_ == TextFault::none;
}

template <class Value, class Rule>
void FilterText::read_setting(bool was_given, Value& value, Rule rule) {
  if (was_given) {
    fail(TextFault::given_twice);
    return;
  }
  read_word();
  if (!read_value({word_, end_}, value, rule)) fail(TextFault::bad_value);
}

template <class Settings>
void FilterText::read_settings(Settings& settings) {
  const char* name = word_;
  unsigned given = 0;  // a bit for each setting
  const auto for_each_setting = [&](auto visit) {
    unsigned bit = 1;
    auto with_bit = [&](const char* key, auto& value, auto rule) {
      visit(bit <<= 1U, key, value, rule);
    };
    settings.list(with_bit);
    with_bit("light", settings.light, Words{"encoded linear"});
  };

  for (bool has_more = skip(':'); has_more && fault_ == TextFault::none; has_more = skip(',')) {
    read_word();
    const Word key{word_, end_};
    if (key.first == key.end) continue;
    if (!skip('=')) {
      fail(TextFault::not_a_pair);
      return;
    }
    bool is_known = false;
    for_each_setting([&](unsigned bit, const char* own_key, auto& value, auto rule) {
      if (!key.is(own_key)) return;
      is_known = true;
      read_setting((given & bit) != 0, value, rule);
      given |= bit;
    });
    if (!is_known) fail(TextFault::unknown_setting);
  }
  if (is_mark(*at_)) fail(TextFault::not_a_pair);
  if (fault_ != TextFault::none) return;

  word_ = name;
  for_each_setting([&]([[maybe_unused]] unsigned bit, const char*, auto&, auto rule) {
    if constexpr (std::is_same_v<decltype(rule), Number>) {
      if (rule.in_text == InText::required && (given & bit) == 0) fail(TextFault::missing_setting);
    }
  });
}

void FilterText::read_word() {
  word_ = end_ = at_;
  while (*end_ != 0 && !is_space(*end_) && !is_mark(*end_)) ++end_;
  at_ = past_spaces(end_);
}

bool FilterText::skip(char mark) {
  if (*at_ != mark) return false;
  at_ = past_spaces(at_ + 1);
  return true;
}

void FilterText::fail(TextFault fault) {
  if (fault_ == TextFault::none) fault_ = fault;
}

}  // namespace acutance
