// What a filter uses to put itself into a plan.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>

#include "core/layout.h"
#include "core/light.h"
#include "core/plan.h"
#include "kernels/pixels.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER {

// Passes a value or a type to a generic lambda, which makes a template argument of it.
template <auto kValue>
struct Constant {
  static constexpr auto value = kValue;
};
template <class T>
struct Type {
  using type = T;
};

template <class Constants>
const Constants& constants_of(const void* constants) {
  return *static_cast<const Constants*>(constants);
}

// Planning does without <cmath> and <algorithm>: see simd.h on inline functions.
inline double magnitude(double value) { return value < 0 ? -value : value; }
inline int ceiling(double non_negative) {
  const int below = static_cast<int>(non_negative);
  return below < non_negative ? below + 1 : below;
}
inline std::int16_t nearest_word(double value) {
  return static_cast<std::int16_t>(bounded(rounded(value), -32768, 32767));
}
// The least power of two that is at least `value`, and at least 1.
inline int power_of_two_above(double value) {
  int power = 1;
  while (power < value) power *= 2;
  return power;
}

class Builder {
 public:
  // Its first step covers the channels that the format asks for.
  explicit Builder(Planner& planner)
      : planner_(&planner),
        plan_(&planner.plan()),
        step_(step_for(format(), format().channels == Channels::all ? Part::all : Part::luma)) {}

  // From here on the format is the light's, which must outlive the builder's use.
  void work_in(const LinearLight& light) {
    plan_ = &light.plan();
    light_ = keep(light);
  }

  // For a filter that has its own steps. The picture must have that part.
  void start_step(Part part) { step_ = step_for(format(), part); }
  void observe_with(const Observer& observer) { step_.observer = keep(observer); }
  void rests_while(bool (*is_resting)(const std::byte* learnt)) { step_.is_resting = is_resting; }
  // At most the step's delay.
  void read_originals_within(int radius) { step_.original_radius = radius; }
  // After the arithmetic is chosen, for stages that step by more than a vector.
  void step_by(std::size_t samples) { step_.block_samples = samples; }

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] const Format& format() const { return plan_->format; }
  [[nodiscard]] bool has_bytes() const { return plan_->format.sample == Sample::u8; }

  // Turns a level in 8-bit code values into sample values.
  [[nodiscard]] double level_scale() const { return plan_->peak / 255.0; }

  // Chooses fixed point, for 8-bit samples, and calls define(Constant<Finish>).
  template <class Define>
  void in_fixed_point(Define define) {
    use<std::uint8_t, std::uint8_t>(Arithmetic::fixed);
    const Pick pick = step_.tracks[0].pick;
    if (pick == Pick::luma_of_three || pick == Pick::luma_of_four) {
      define(Constant<Finish::keep>{});
    } else {
      define(Constant<Finish::add>{});
    }
  }

  // Chooses float or double, and calls define(Type<that>). The filter's error is at most
  // `roundings` times the error of rounding white once. For integer samples, floats are used
  // while that stays under half a code.
  template <class Define>
  void in_floating_point([[maybe_unused]] double roundings, [[maybe_unused]] Define define) {
    if constexpr (kHasFloatingPoint) {
      const Sample sample = plan_->format.sample;
      const bool float_will_do = roundings * plan_->peak * 0x1p-24 < 0.5;
      if (sample == Sample::f32 || (sample != Sample::f64 && float_will_do)) {
        use_for_any_sample<float>(Arithmetic::f32);
        define(Type<float>{});
      } else {
        use_for_any_sample<double>(Arithmetic::f64);
        define(Type<double>{});
      }
    }
  }

  // These three use the plan's memory. They return null while that is only being measured.
  template <class T>
  T* reserve(int count) {
    Arena& memory = planner_->memory();
    return samples<T>(memory.take(static_cast<std::size_t>(count) * sizeof(T), alignof(T)));
  }
  template <class Make>
  auto keep_each(int count, Make make) -> const decltype(make(0))* {
    using T = decltype(make(0));
    T* kept = reserve<T>(count);
    for (int i = 0; kept != nullptr && i < count; ++i) new (kept + i) T(make(i));
    return kept;
  }
  template <class T>
  const T* keep(const T& value) {
    return keep_each(1, [&](int) { return value; });
  }

  // Each of these finishes the step.
  template <class StageAt>
  void set_stages(int count, StageAt stage_at) {
    auto* stages = reserve<Stage>(count);
    int input_spacing = 1;
    for (int i = 0; i < count; ++i) {
      Stage stage = stage_at(i);
      stage.lag = step_.delay += stage.lag + (stage.radius_down * input_spacing);
      input_spacing = stage.spacing;
      if (stages != nullptr) new (stages + i) Stage(stage);
    }
    step_.light = light_;
    step_.stages = stages;
    step_.stage_count = count;
    planner_->append(step_);
  }
  template <int kCount>
  void set_stages(const Stage (&stages)[kCount]) {
    set_stages(kCount, [&](int i) { return stages[i]; });
  }
  void set_stage(const Stage& only) {
    set_stages(1, [&](int) { return only; });
  }
  // All but the last make only every spacing-th row, also past the top and the bottom. The last
  // gets the spaced row that is nearest to its output.
  template <int kCount>
  void set_spaced_stages(int spacing, const Stage (&stages)[kCount]) {
    step_.overhang = stages[0].radius_down + spacing;
    set_stages(kCount, [&](int i) {
      Stage stage = stages[i];
      if (i + 1 < kCount) stage.spacing = spacing;
      if (i + 1 == kCount) stage.lag = spacing / 2;
      return stage;
    });
  }

 private:
  template <class S, class W>
  void use(Arithmetic arithmetic) {
    step_.arithmetic = arithmetic;
    step_.loaded_bytes = sizeof(W);
    step_.block_samples = std::is_integral_v<W> ? kLanes : kRealLanes<W>;
    for (int i = 0; i < step_.track_count; ++i) connect<S, W>(step_.tracks[i]);
  }

  template <class W>
  void use_for_any_sample(Arithmetic arithmetic) {
    if (plan_->format.sample == Sample::u8) {
      use<std::uint8_t, W>(arithmetic);
    } else if (plan_->format.sample == Sample::u16) {
      use<std::uint16_t, W>(arithmetic);
    } else {
      use<W, W>(arithmetic);
    }
  }

  Planner* planner_;
  const Plan* plan_;
  Step step_;
  const LinearLight* light_ = nullptr;
};

}  // namespace acutance::ACUTANCE_TIER
