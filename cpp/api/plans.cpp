// The C API: settings and plans.
#include <cstddef>
#include <cstring>
#include <new>

#include "acutance.h"
#include "api/handles.h"
#include "core/filter_text.h"
#include "core/filters.h"
#include "core/tier.h"

namespace acutance::api {
namespace {

// A number that is out of range becomes one that the core refuses.
template <class Enum>
Enum as(std::int32_t value) {
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): each is based on a byte
  return static_cast<Enum>(value >= 0 && value < 255 ? value : 255);
}

acutance_status status_of(Status status) {
  switch (status) {
    case Status::ok: return ACUTANCE_OK;
    case Status::bad_format: return ACUTANCE_BAD_FORMAT;
    case Status::bad_filter: return ACUTANCE_BAD_FILTER;
    case Status::no_memory: return ACUTANCE_SMALL_MEMORY;
    default: return ACUTANCE_UNSUPPORTED;
  }
}

// A program that was built with another version's header has another size here.
bool is_known(const acutance_settings* settings) {
  return settings != nullptr && settings->size == sizeof *settings;
}

// With the input's size, if it is not to be enlarged.
Bicubic size_in(const acutance_settings& settings) {
  Bicubic size{settings.output_width == 0 ? settings.width : settings.output_width,
               settings.output_height == 0 ? settings.height : settings.output_height};
  const bool is_halved_down = settings.layout == ACUTANCE_NV12 || settings.layout == ACUTANCE_I420;
  const bool is_halved = settings.layout >= ACUTANCE_YUYV && settings.layout != ACUTANCE_I444;
  if (is_halved && settings.chroma_site != ACUTANCE_SITE_CENTRE) size.site_across = 0.25;
  if (is_halved_down && settings.chroma_site == ACUTANCE_SITE_TOP_LEFT) size.site_down = 0.25;
  return size;
}

bool enlarges(const acutance_settings& settings) {
  const Bicubic size = size_in(settings);
  return size.width != settings.width || size.height != settings.height;
}

[[maybe_unused]] Status plan_text(const acutance_settings& settings, Planner& planner) {
  FilterText reader(settings.text);
  Filter next;
  for (bool has_next = reader.read(next); has_next;) {
    const Filter filter = settings.video != 0 ? for_video(next) : next;
    has_next = reader.read(next);
    const bool ends_small = !has_next && enlarges(settings);
    if (ends_small && can_enlarge(filter)) {
      planner.add(EnlargingAuto{*std::get_if<Auto>(&filter), size_in(settings)});
      continue;
    }
    planner.add(filter);
    if (ends_small) planner.add(size_in(settings));
  }
  return reader.fault() == TextFault::none ? planner.status() : Status::bad_filter;
}

Status plan_fields(const acutance_settings* settings, Planner& planner) {
  if (const auto& own = settings->rational; settings->filter == ACUTANCE_RATIONAL) {
    planner.add(Rational{own.amount, own.g0, as<Axes>(own.axes)});
  } else if (settings->filter == ACUTANCE_LAPLACIAN) {
    const auto& laplacian = settings->laplacian;
    planner.add(Laplacian{laplacian.amount, laplacian.neighbours, laplacian.passes});
  } else if (settings->filter == ACUTANCE_GAUSSIAN) {
    const auto& gaussian = settings->gaussian;
    planner.add(Gaussian{gaussian.sigma, gaussian.amount, gaussian.threshold, gaussian.limit});
  } else if (settings->filter == ACUTANCE_MATCHED) {
    const auto& matched = settings->matched;
    planner.add(Matched{matched.blur, matched.noise, matched.strength});
  } else {
    return planner.status();
  }
  if (enlarges(*settings)) planner.add(size_in(*settings));
  return planner.status();
}

Status plan_for(const acutance_settings* settings, Arena& memory, Plan& plan) {
  const Format format{settings->width,
                      settings->height,
                      as<Layout>(settings->layout),
                      as<Channels>(settings->channels),
                      as<Sample>(settings->sample),
                      settings->bits,
                      as<Range>(settings->range)};
  const bool is_sited = settings->chroma_site >= ACUTANCE_SITE_LEFT &&
                        settings->chroma_site <= ACUTANCE_SITE_TOP_LEFT;
  if (!is_sited || !is_enlargement(size_in(*settings), format)) return Status::bad_format;
  Planner planner(format, settings->use_simd != 0 ? best_tier() : Tier::scalar, memory, plan);
  if (settings->text == nullptr) return plan_fields(settings, planner);
  if constexpr (kReadsText) return plan_text(*settings, planner);
  return Status::not_in_build;
}

}  // namespace
}  // namespace acutance::api

using namespace acutance;
using namespace acutance::api;

const char* acutance_version() { return ACUTANCE_VERSION; }

const char* acutance_message(acutance_status status) {
  switch (status) {
    case ACUTANCE_OK: return describe(Status::ok);
    case ACUTANCE_BAD_ARGUMENT:
      return "an argument is null or out of range, or the settings are not from acutance_defaults, "
             "or the program was built with another version's header";
    case ACUTANCE_BAD_FORMAT: return describe(Status::bad_format);
    case ACUTANCE_BAD_FILTER: return describe(Status::bad_filter);
    case ACUTANCE_UNSUPPORTED: return describe(Status::not_in_build);
    case ACUTANCE_SMALL_MEMORY: return describe(Status::no_memory);
    case ACUTANCE_BAD_PLANE:
      return "a plane is null or misaligned, has too short a stride, or may not be its source";
    case ACUTANCE_BAD_ORDER: return "a frame takes its rows, then a null for each row of delay";
    case ACUTANCE_BAD_HISTORY:
      return "the history is for another format, or too small for the plan";
    case ACUTANCE_NEEDS_FRAME:
      return "a filter that measures must come first, and observe a whole frame with this plan; "
             "and rows can be neither averaged over time nor enlarged";
    default: return "unknown status";
  }
}

void acutance_defaults_sized(acutance_settings* settings, std::size_t size) {
  if (settings == nullptr) return;
  std::memset(settings, 0, size);
  if (size != sizeof *settings) return;
  constexpr Rational kRational;
  constexpr Laplacian kLaplacian;
  constexpr Gaussian kGaussian;
  constexpr Matched kMatched;
  settings->size = static_cast<std::uint32_t>(size);
  settings->bits = Format{}.bits;
  settings->use_simd = 1;
  settings->rational = {kRational.amount, kRational.g0, ACUTANCE_XY};
  settings->laplacian = {kLaplacian.amount, kLaplacian.neighbours, kLaplacian.passes};
  settings->gaussian = {kGaussian.sigma, kGaussian.amount, kGaussian.threshold, kGaussian.limit};
  settings->matched = {kMatched.blur, kMatched.noise, kMatched.strength};
}

const char* acutance_text_fault(const char* text, std::size_t* at) {
  if constexpr (!kReadsText) return describe(Status::not_in_build);
  const char* whole = text == nullptr ? "" : text;
  FilterText reader(whole);
  for (Filter filter; reader.read(filter);) {
  }
  if (reader.fault() == TextFault::none) return nullptr;
  if (at != nullptr) *at = static_cast<std::size_t>(reader.place() - whole);
  return describe(reader.fault());
}

acutance_status acutance_plan_size(const acutance_settings* settings, std::size_t* size) {
  if (!is_known(settings) || size == nullptr) return ACUTANCE_BAD_ARGUMENT;
  Arena measured;
  measured.take(sizeof(acutance_plan), alignof(acutance_plan));
  Plan plan{};
  const Status status = plan_for(settings, measured, plan);
  *size = status == Status::no_memory ? size_for(measured) : 0;
  return status_of(status == Status::no_memory ? Status::ok : status);
}

acutance_status acutance_plan_build(const acutance_settings* settings, void* memory,
                                    std::size_t size, const acutance_plan** plan) {
  if (plan != nullptr) *plan = nullptr;
  if (!is_known(settings) || memory == nullptr || plan == nullptr) return ACUTANCE_BAD_ARGUMENT;
  Arena arena = arena_in(memory, size);
  std::byte* place = arena.take(sizeof(acutance_plan), alignof(acutance_plan));
  if (place == nullptr) return ACUTANCE_SMALL_MEMORY;
  auto* built = new (place) acutance_plan{};
  const Status status = plan_for(settings, arena, built->plan);
  if (status == Status::ok) *plan = built;
  return status_of(status);
}

const char* acutance_simd(const acutance_plan* plan) {
  if (plan == nullptr) return "";
  return name_of(base_of(plan->plan.tier));
}
