#include "core/plan.h"

#include "core/layout.h"
#include "kernels/entry.h"

namespace acutance {
namespace {

ChooseKernels* entry_of([[maybe_unused]] Tier tier) {
#ifdef ACUTANCE_X86_TIERS
  if (tier == Tier::sse4) return sse4::choose_kernels;
  if (tier == Tier::avx2) return avx2::choose_kernels;
  if (tier == Tier::avx512) return avx512::choose_kernels;
  if (tier == Tier::avx512vbmi) return avx512vbmi::choose_kernels;
#endif
#ifdef ACUTANCE_NEON_TIER
  if (tier == Tier::neon) return neon::choose_kernels;
#endif
  return scalar::choose_kernels;
}

int peak_of(const Format& format) {
  if (format.sample == Sample::u8) return 255;
  if (format.sample == Sample::u16) return (1 << format.bits) - 1;
  return 1;
}

}  // namespace

const char* describe(Status status) {
  switch (status) {
    case Status::ok: return "no error";
    case Status::bad_format: return "the picture's size, layout or depth is out of range";
    case Status::bad_stencil: return "a setting of the filter is out of range";
    case Status::tier_unavailable: return "this CPU or build lacks the instruction set";
    case Status::not_in_build:
      return "this build lacks the filter, or the floating point that it would take";
    case Status::no_memory: return "the memory given is too small";
  }
  return "unknown status";
}

Status make_plan(const Format& format, const Stencil& stencil, Tier tier, Arena& memory,
                 Plan& plan) {
  if (!is_valid(format)) return Status::bad_format;
  if (!is_valid(stencil)) return Status::bad_stencil;
  if (!is_available(tier)) return Status::tier_unavailable;

  plan = Plan{};
  plan.format = format;
  plan.peak = peak_of(format);
  lay_out_planes(plan);
  entry_of(tier)(stencil, memory, plan);
  if (plan.stage_count == 0) return Status::not_in_build;
  return memory.fits() ? Status::ok : Status::no_memory;
}

}  // namespace acutance
