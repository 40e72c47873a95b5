#include "core/filters.h"

#include <algorithm>

namespace acutance {
namespace {

constexpr int kMaxSpacing = 1000;
constexpr double kMaxTap = 1000;

template <class Settings>
bool valid(Settings settings) {
  bool is_allowed = true;
  auto check = [&](const char* /*name*/, auto value, auto rule) {
    if constexpr (std::is_enum_v<decltype(value)>) {
      is_allowed = is_allowed && allows(rule, static_cast<int>(value));
    } else {
      is_allowed = is_allowed && allows(rule, value);
    }
  };
  settings.list(check);
  return is_allowed;
}

bool valid(Taps taps) {
  return taps.weights != nullptr && allows(Whole{0, kMaxRadius}, taps.radius) &&
         std::all_of(taps.weights, taps.weights + taps.radius + 1,
                     [](double weight) { return allows(Number{-kMaxTap, kMaxTap}, weight); });
}

bool valid(const Mask& mask) {
  return valid(mask.across) && valid(mask.down) &&
         valid(Gaussian{1, mask.amount, mask.threshold, mask.limit}) &&
         mask.threshold_kind <= Threshold::hard_on_rounded && mask.output <= MaskOutput::blurred &&
         allows(Whole{1, kMaxSpacing}, mask.spacing) &&
         (mask.spacing == 1 || (mask.threshold_kind != Threshold::hard_on_rounded &&
                                mask.down.radius * mask.spacing <= 2 * kMaxRadius));
}

bool valid(const Bicubic& bicubic) {
  return allows(Number{0, 1}, bicubic.site_across) && allows(Number{0, 1}, bicubic.site_down) &&
         bicubic.light == Light::encoded;
}

bool valid(const EnlargingAuto& filter) {
  return valid(filter.settings) && can_enlarge(filter.settings) && valid(filter.to) &&
         filter.light == Light::encoded;
}

}  // namespace

bool allows(Number rule, double value) {
  if (rule.in_text == InText::may_be_none && value == kNoLimit) return true;
  return value >= rule.low && value <= rule.high;
}

bool allows(Whole rule, int value) {
  return value >= rule.low && value <= rule.high && (value - rule.low) % rule.step == 0;
}

bool allows(Words rule, int index) {
  int last = 0;
  for (const char* at = rule.names; *at != 0; ++at) last += *at == ' ' ? 1 : 0;
  return index >= 0 && index <= last;
}

// Reducing would need a wider kernel.
bool is_enlargement(const Bicubic& bicubic, const Format& input) {
  Format output = input;
  output.width = bicubic.width;
  output.height = bicubic.height;
  return is_valid(output) && output.width >= input.width && output.height >= input.height;
}

bool is_valid(const Filter& filter, const Format& input) {
  const auto* enlarging = std::get_if<EnlargingAuto>(&filter);
  const auto* bicubic = enlarging == nullptr ? std::get_if<Bicubic>(&filter) : &enlarging->to;
  if (bicubic != nullptr && !is_enlargement(*bicubic, input)) return false;
  return std::visit([](const auto& settings) { return valid(settings); }, filter);
}

Light light_of(const Filter& filter) {
  return std::visit([](const auto& settings) { return settings.light; }, filter);
}

Filter in_linear_light(Filter filter) {
  std::visit([](auto& settings) { settings.light = Light::linear; }, filter);
  return filter;
}

bool can_enlarge(const Filter& filter) {
  return std::holds_alternative<Auto>(filter) && light_of(filter) == Light::encoded;
}

Filter for_video(Filter filter) {
  auto* settings = std::get_if<Auto>(&filter);
  if (settings != nullptr && settings->temporal == kNoLimit) settings->temporal = 1;
  return filter;
}

}  // namespace acutance
