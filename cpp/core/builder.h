// What a filter uses to put itself into a plan.
//
// Every tier shares it, so whatever does arithmetic stays out of this header: see simd/simd.h.
#pragma once

#include <cstddef>
#include <type_traits>

#include "core/build.h"
#include "core/kernels.h"
#include "core/layout.h"
#include "core/light.h"
#include "core/plan.h"

namespace acutance {

class Builder {
 public:
  // Its first step covers the channels that the format asks for.
  explicit Builder(Planner& planner);

  void add(const Filter& filter);

  // For a filter that has its own steps. The picture must have that part.
  void start_step(Part part);
  // The same for a step that enlarges. It fills in the `counts`.
  void start_enlarging(Part part, Enlargement enlargement);
  void observe_with(const Observer& observer) { step_.observer = keep(observer); }
  void rests_while(bool (*is_resting)(const std::byte* state)) { step_.is_resting = is_resting; }
  // At most the step's delay.
  void read_originals_within(int radius) { step_.original_radius = radius; }
  // After the arithmetic is chosen, for stages that step by more than a vector.
  void step_by(std::size_t samples) { step_.block_samples = samples; }

  // After the arithmetic is chosen, for a last stage that gives floats whatever the first took: to
  // be stored as samples, or only for the step beside this one.
  void store_floats();
  void store_nothing();

  // As far as it is made.
  [[nodiscard]] const Step& step() const { return step_; }
  [[nodiscard]] Tier tier() const { return planner_->plan().tier; }
  // Of the step's input, or in linear light of its floats.
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  [[nodiscard]] const Format& format() const { return geometry_.format; }
  [[nodiscard]] bool has_bytes() const { return format().sample == Sample::u8; }
  // Turns a level in 8-bit code values into sample values.
  [[nodiscard]] double level_scale() const;

  // Chooses fixed point, for 8-bit samples, and calls define(Constant<Finish>).
  template <class Define>
  void in_fixed_point(Define define) {
    if (use_fixed_point() == Finish::keep) {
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
      if (use_floating_point(roundings) == Arithmetic::f32) {
        define(Type<float>{});
      } else {
        define(Type<double>{});
      }
    }
  }

  // See `add_layers` in kernels.h.
  Stage* add_layers(const Model& model, int first_gain, Stage* next);

  // These three use the plan's memory. They return null while that is only being measured.
  template <class T>
  T* reserve(int count) {
    return planner_->memory().take_for<T>(count);
  }
  template <class T>
  const T* keep(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    return static_cast<const T*>(keep_bytes(&value, sizeof(T), alignof(T)));
  }
  template <class Make>
  auto keep_each(int count, Make make) {
    auto* kept = reserve<decltype(make(0))>(count);
    for (int i = 0; kept != nullptr && i < count; ++i) kept[i] = make(i);
    return kept;
  }

  // Each of these finishes the step.
  void set_stages(const Stage* first, const Stage* end);
  template <int kCount>
  void set_stages(const Stage (&stages)[kCount]) {
    set_stages(stages, stages + kCount);
  }
  void set_stage(const Stage& only) { set_stages(&only, &only + 1); }
  // For the next step to have beside it.
  const Step* set_stages_beside(const Stage* first, const Stage* end);
  // All but the last make only every spacing-th row, also past the top and the bottom. The last
  // gets the spaced row that is nearest to its output.
  void set_spaced_stages(int spacing, const Stage (&stages)[4]);

 private:
  void keep_stages(const Stage* first, const Stage* end);
  void use(Arithmetic arithmetic);
  Finish use_fixed_point();
  Arithmetic use_floating_point(double roundings);
  const void* keep_bytes(const void* bytes, std::size_t size, std::size_t alignment);

  Planner* planner_;
  PixelKernels pixels_;
  Geometry geometry_;
  Step step_;
  const LinearLight* light_ = nullptr;
};

}  // namespace acutance
