// Perceptual tuning: the constants that were chosen and not trained, where fidelity alone would not
// look right.
#pragma once

#include "kernels/auto/common.h"
#include "kernels/auto/figures.h"

namespace acutance::ACUTANCE_TIER::automatic {

// A picture that is full of the finest texture can pass for a noisy or a damaged one. But neither
// a lens's blur nor a coarse codec would have left so much of it.
inline float is_finely_textured(float blur, float richness) {
  return (1 - ramp(blur, 0.3F, 0.5F)) * ramp(richness, 0.95F, 1.1F);
}
inline float doubt_for(float log_uncertainty, float blur, float richness) {
  return ramp(log_uncertainty, -2.6F, -1) * is_finely_textured(blur, richness);
}

// How much of the network's change is made.
inline float restoring_share(const Figures& figures) {
  const float* of = figures.of;
  const float is_noisy = ramp(of[kNoise], 2.6F, 4.5F) * (1 - of[kDoubt]);
  const float is_damaged =
      ramp(of[kDamage], 2, 3.5F) * (1 - is_finely_textured(of[kBlur], of[kRichness]));
  const float is_faulty =
      bounded(is_noisy + (0.4F * is_damaged) + ramp(of[kBlur], 0.7F, 1), 0.0F, 1.0F);
  // A crisp photo's slight grain is a part of its look.
  const float is_crisp = ramp(of[kRichness], 0.78F, 0.9F) * (1 - is_faulty);
  // But for noise and a codec's blocks, only a test chart is far richer.
  const float is_chart =
      ramp(of[kRichness], 1.1F, 1.8F) * (1 - bounded(is_noisy + is_damaged, 0.0F, 1.0F));
  // A camera's picture that is very soft and yet clean has mostly been enlarged. Less of that blur
  // can be undone than of a lens's.
  const float is_enlarged =
      ramp(of[kBlur], 0.9F, 1.15F) * (1 - ramp(of[kNoise], 0.9F, 1.4F)) * (1 - of[kPlainness]);
  return (1 - ((0.7F + (0.3F * of[kDoubt])) * is_crisp)) * (1 - is_chart) *
         (1 - (0.35F * is_enlarged));
}

// What needs a window is mostly an instrument's, where a line as faint as the noise may matter.
inline constexpr float kWindowedShare = 0.6F;

// A reader of blurred codes measures where their edges lie. Steepening moves those toward the
// pixels' grid, and ripples make false ones.
inline float may_be_code(const Figures& figures) {
  return figures.of[kPlainness] * ramp(figures.of[kBlur], 0.85F, 1.1F);
}

// Clean, soft video has little blur that can be undone, and eyes want its edges steeper than
// fidelity does. With more blur the network does that. Noise and a codec's blocks would be
// steepened too.
inline float steepening_for(const Figures& figures) {
  const float* of = figures.of;
  const float is_soft = ramp(of[kBlur], 0.15F, 0.4F) * (1 - ramp(of[kRichness], 0.76F, 0.9F));
  const float is_clean = (1 - ramp(of[kNoise], 0.9F, 1.7F)) * (1 - ramp(of[kDamage], 2.8F, 4.5F));
  // Errors with no codec to blame are the jagged edges of a picture that was enlarged.
  const float is_jagged = ramp(of[kErrors] - of[kDamage], 1.2F, 2.4F);
  return is_soft * is_clean * (1 - is_jagged) * (1 - may_be_code(figures)) *
         (1.3F - (0.4F * ramp(of[kBlur], 0.55F, 0.85F)));
}

// At twice the size an edge can be steep and smooth, and the network has removed the blocks. So
// whatever a lens or a codec has softened is steepened, as far as its finest detail is lacking.
inline float doubled_steepening_for(const Figures& figures) {
  const float* of = figures.of;
  const float is_softened =
      bounded(ramp(of[kBlur], 0.06F, 0.25F) + ramp(of[kDamage], 0.8F, 2), 0.0F, 1.0F);
  // Fine detail with noise in it is mostly a camera's own sharpening.
  const float is_sharpened = ramp(of[kRichness], 0.8F, 0.9F) * ramp(of[kNoise], 0.8F, 2);
  return 1.2F * is_softened * (1 - is_sharpened) *
         (1 - (0.9F * ramp(of[kRichness], 0.76F, 0.95F))) *
         (1 - (0.6F * ramp(of[kNoise], 1.5F, 5))) * (1 - may_be_code(figures));
}

// The highest effort has left its edges steeper already.
inline constexpr float kHighDoubledSteepening = 0.7F;

// Where a good part of a frame is in focus, the rest is soft by the depth of field, and stays so.
inline float is_in_focus(float blur) { return 1 - ramp(blur, 0.1F, 0.25F); }
// A codec's blocks can hide a soft picture's blur, but not its want of fine detail.
inline float is_in_focus(const Figures& figures) {
  return is_in_focus(figures.of[kBlur]) * ramp(figures.of[kRichness], 0.8F, 0.95F);
}
inline float steepening_share(float area_in_focus) { return 1 - ramp(area_in_focus, 0.1F, 0.3F); }

// It fades in, so that a crisp picture is left alone.
inline float matched_strength(const Figures& figures) {
  const float* of = figures.of;
  const float most = 0.9F - (0.35F * may_be_code(figures) * ramp(of[kDamage], 0.5F, 1.5F));
  return most * bounded(ramp(of[kBlur], 0.3F, 0.7F) + (ramp(of[kNoise], 3, 6) * (1 - of[kDoubt])),
                        0.0F, 1.0F);
}

// See overshoot.h. More is truer, but shows as a halo where there is no noise to hide it.
inline float margin_for(const Figures& figures) {
  const float* of = figures.of;
  return 0.09F + (0.2F * ramp(of[kNoise], 1, 3)) + (3 * of[kPlainness] * of[kPlainness]);
}

// A thin line has lost half of its height to the larger pixels. Matched would fill any margin.
inline constexpr float kLowDoubledMargin = 0.5F;
inline float doubled_margin_for(const Figures& figures) {
  return bounded(margin_for(figures) + 1, 0.0F, 3.5F);
}

// A pixel is the mean of four of the doubled picture's. Where no network undoes that, ring 1 does.
inline float aperture_gain_for(const Figures& figures) {
  const float* of = figures.of;
  const float is_only_coded = ramp(of[kDamage], 2, 4) * (1 - ramp(of[kNoise], 0.5F, 1.5F));
  return (0.35F * (1 - ramp(of[kErrors], 1, 4))) + (0.08F * is_only_coded);
}

// In codes: what the steepening leaves alone. Matched leaves more noise than a network does.
inline float dead_zone_for(const Figures& figures, bool is_after_matched) {
  return 1 + ((is_after_matched ? 0.6F : 0.2F) * figures.of[kNoise]) + (0.2F * figures.of[kDamage]);
}

// From 0 to 1. Noise dithers a smooth ramp, which would be rounded into bands once that is gone.
inline float dither_for(float noise, float share_removed) {
  return ramp(noise, 0.3F, 0.8F) * (1 - ramp(noise * (1 - share_removed), 1.2F, 2.2F));
}

// In codes. Colour's own texture passes for noise, so the luma's noise has a say.
inline float colour_threshold_for(float colour_noise, float luma_noise) {
  const float noise = bounded(colour_noise, 0.0F, 3 * luma_noise);
  return 4.5F * noise * ramp(noise, 0.6F, 1.2F) * ramp(luma_noise, 0.5F, 1);
}

}  // namespace acutance::ACUTANCE_TIER::automatic
