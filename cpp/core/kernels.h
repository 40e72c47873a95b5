// What each tier's copy of the kernels exports. cmake/tiers.cmake says which copies there are.
#pragma once

#include "core/filters.h"
#include "core/light.h"
#include "core/model.h"
#include "core/plan.h"
#include "core/tier.h"

namespace acutance {

class Builder;

// Passes a value or a type to a generic lambda, which makes a template argument of it.
template <auto kValue>
struct Constant {
  static constexpr auto value = kValue;
};
template <class T>
struct Type {
  using type = T;
};

// Appends a filter's steps. Its file in kernels/filters has the specialisation.
template <Tier kTier, class Settings>
void add_steps(const Settings& settings, Builder& builder);

struct PixelKernels {
  // Gives a step's tracks their loads and stores, for its arithmetic and for such samples.
  void (*connect)(Step& step, Sample sample);
  Conversion (*plain)(const Format& format);
  Conversion (*curved)(const Format& format, Arena& memory);
};

template <Tier kTier>
PixelKernels pixel_kernels();
PixelKernels pixel_kernels_of(Tier tier);

// Appends a stage for each of a model's layers, and returns their end. Their gains start at
// that word of the gain map.
template <Tier kTier>
Stage* add_layers(const Model& model, int first_gain, Stage* next, Builder& builder);

// Returns visit(Constant<tier>).
template <class Visit>
auto for_tier([[maybe_unused]] Tier tier, Visit visit) {
#ifdef ACUTANCE_X86_TIERS
  if (tier == Tier::sse4) return visit(Constant<Tier::sse4>{});
  if (tier == Tier::avx2) return visit(Constant<Tier::avx2>{});
  if (tier == Tier::avx512) return visit(Constant<Tier::avx512>{});
  if (tier == Tier::avx512vbmi) return visit(Constant<Tier::avx512vbmi>{});
#endif
#ifdef ACUTANCE_NEON_TIER
  if (tier == Tier::neon) return visit(Constant<Tier::neon>{});
#endif
#ifdef ACUTANCE_NEON_DOT_TIER
  if (tier == Tier::neondot) return visit(Constant<Tier::neondot>{});
#endif
  return visit(Constant<Tier::scalar>{});
}

}  // namespace acutance
