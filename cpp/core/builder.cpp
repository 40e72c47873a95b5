#include "core/builder.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <variant>

namespace acutance {
namespace {

// Of the filters' own files, only Rational's has a use for VBMI.
template <class Settings>
constexpr Tier compiled_for(Tier tier) {
  return tier == Tier::avx512vbmi && std::is_same_v<Settings, Rational> ? tier : base_of(tier);
}

template <class Settings>
void add_if_built([[maybe_unused]] const Settings& settings, [[maybe_unused]] Builder& builder) {
  if constexpr (kIsBuilt<Settings>) {
    for_tier(builder.tier(), [&](auto tier) {
      add_steps<compiled_for<Settings>(decltype(tier)::value)>(settings, builder);
    });
  }
}

}  // namespace

PixelKernels pixel_kernels_of(Tier tier) {
  return for_tier(tier, [](auto each) {
    constexpr Tier kTier = decltype(each)::value;
    return pixel_kernels<kTier == Tier::neondot ? Tier::neon : kTier>();
  });
}

Builder::Builder(Planner& planner)
    : planner_(&planner),
      pixels_(pixel_kernels_of(tier())),
      geometry_(planner.output),
      step_(step_for(format(), format().channels == Channels::all ? Part::all : Part::luma)) {}

void Builder::add(const Filter& filter) {
  if (light_of(filter) == Light::linear) {
    if constexpr (!kHasFloatingPoint) return;
    Format chroma = format();
    chroma.range = Range::full;  // it has no black
    const LinearLight light(format(), pixels_.curved(format(), planner_->memory()),
                            pixels_.plain(chroma));
    geometry_ = light.geometry();
    light_ = keep(light);
  }
  std::visit([this](const auto& settings) { add_if_built(settings, *this); }, filter);
}

void Builder::start_step(Part part) { step_ = step_for(format(), part); }

void Builder::start_enlarging(Part part, Enlargement enlargement) {
  start_step(part);
  const Step larger = step_for(enlargement.output.format, part);
  for (int i = 0; i < step_.track_count; ++i) {
    Track& track = step_.tracks[i];
    enlargement.counts[i] = larger.tracks[i].count;
    if (track.pick == Pick::three_of_four) track.pick = Pick::every;
  }
  step_.enlargement = keep(enlargement);
  planner_->output = enlargement.output;
}

void Builder::store_floats() {
  Step in_floats = step_;
  in_floats.arithmetic = Arithmetic::f32;
  pixels_.connect(in_floats, format().sample);
  step_.tracks[0].store = in_floats.tracks[0].store;
}

void Builder::store_nothing() {
  step_.tracks[0].store = [](const StoreRows& /*rows*/) {};
}

Stage* Builder::add_layers([[maybe_unused]] const Model& model, [[maybe_unused]] int first_gain,
                           Stage* next) {
  return for_tier(tier(), [&]([[maybe_unused]] auto each) {
    if constexpr (kIsBuilt<Auto>) {
      next = acutance::add_layers<decltype(each)::value>(model, first_gain, next, *this);
    }
    return next;
  });
}

double Builder::level_scale() const { return geometry_.peak / 255.0; }

void Builder::set_stages(const Stage* first, const Stage* end) {
  keep_stages(first, end);
  planner_->append(step_);
}

const Step* Builder::set_stages_beside(const Stage* first, const Stage* end) {
  keep_stages(first, end);
  return planner_->keep(step_);
}

void Builder::keep_stages(const Stage* first, const Stage* end) {
  step_.stage_count = static_cast<std::uint8_t>(end - first);
  auto* kept = reserve<Stage>(step_.stage_count);
  int input_spacing = 1;
  for (int i = 0; i < step_.stage_count; ++i) {
    Stage stage = first[i];
    stage.lag = step_.delay += stage.lag + (stage.radius.down * input_spacing);
    input_spacing = stage.spacing;
    if (kept != nullptr) new (kept + i) Stage(stage);
  }
  step_.light = light_;
  step_.stages = kept;
}

void Builder::set_spaced_stages(int spacing, const Stage (&stages)[4]) {
  step_.overhang = stages[0].radius.down + spacing;
  Stage spaced[4];
  std::copy_n(stages, 4, spaced);
  spaced[0].spacing = spaced[1].spacing = spaced[2].spacing = spacing;
  spaced[3].lag = spacing / 2;
  set_stages(spaced);
}

void Builder::use(Arithmetic arithmetic) {
  step_.arithmetic = arithmetic;
  pixels_.connect(step_, format().sample);
}

Finish Builder::use_fixed_point() {
  use(Arithmetic::fixed);
  const Pick pick = step_.tracks[0].pick;
  return pick == Pick::luma_of_three || pick == Pick::luma_of_four ? Finish::keep : Finish::add;
}

Arithmetic Builder::use_floating_point(double roundings) {
  const Sample sample = format().sample;
  const bool float_will_do = sample != Sample::f64 && roundings * geometry_.peak * 0x1p-24 < 0.5;
  use(sample == Sample::f32 || float_will_do ? Arithmetic::f32 : Arithmetic::f64);
  return step_.arithmetic;
}

const void* Builder::keep_bytes(const void* bytes, std::size_t size, std::size_t alignment) {
  std::byte* place = planner_->memory().take(size, alignment);
  if (place != nullptr) std::memcpy(place, bytes, size);
  return place;
}

}  // namespace acutance
