#include "core/tier.h"

#if defined(ACUTANCE_NEON_TIER) && defined(__arm__) && !defined(__ARM_NEON)
#define ACUTANCE_ASKS_FOR_NEON
#include <sys/auxv.h>
#endif

#if defined(ACUTANCE_NEON_DOT_TIER) && !defined(__ARM_FEATURE_DOTPROD)
#define ACUTANCE_ASKS_FOR_DOT
#include <sys/auxv.h>
#endif

#ifdef ACUTANCE_X86_TIERS
#include <atomic>
#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#else
#include <cpuid.h>
#endif
#endif

namespace acutance {
namespace {

#ifdef ACUTANCE_X86_TIERS
struct CpuidLeaf {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
};

#if defined(_MSC_VER) && !defined(__clang__)
CpuidLeaf cpuid(int leaf) {
  int r[4];
  __cpuidex(r, leaf, 0);
  return {unsigned(r[0]), unsigned(r[1]), unsigned(r[2]), unsigned(r[3])};
}
unsigned registers_saved_by_os() { return unsigned(_xgetbv(0)); }
#else
CpuidLeaf cpuid(int leaf) {
  CpuidLeaf r;
  __cpuid_count(leaf, 0, r.eax, r.ebx, r.ecx, r.edx);
  return r;
}
unsigned registers_saved_by_os() {
  unsigned low = 0;  // NOLINT(misc-const-correctness): written by the instruction
  __asm__("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
}
#endif

bool has(unsigned flags, unsigned wanted) { return (flags & wanted) == wanted; }

Tier detect() {
  constexpr unsigned kSsse3AndSse41 = (1U << 9) | (1U << 19);
  constexpr unsigned kOsxsaveAndAvx = (1U << 27) | (1U << 28);
  constexpr unsigned kAvx2 = 1U << 5;
  constexpr unsigned kAvx512FDqBwVl = (1U << 16) | (1U << 17) | (1U << 30) | (1U << 31);
  constexpr unsigned kAvx512VbmiAndVnni = (1U << 1) | (1U << 11);
  constexpr unsigned kYmmState = 0x06;
  constexpr unsigned kZmmState = 0xE6;

  const unsigned basic = cpuid(1).ecx;
  if (!has(basic, kSsse3AndSse41)) return Tier::scalar;
  if (!has(basic, kOsxsaveAndAvx) || cpuid(0).eax < 7) return Tier::sse4;
  const unsigned saved = registers_saved_by_os();
  const unsigned extended = cpuid(7).ebx;
  if (!has(saved, kYmmState) || !has(extended, kAvx2)) return Tier::sse4;
  if (!has(saved, kZmmState) || !has(extended, kAvx512FDqBwVl)) return Tier::avx2;
  return has(cpuid(7).ecx, kAvx512VbmiAndVnni) ? Tier::avx512vbmi : Tier::avx512;
}
#endif

}  // namespace

const char* name_of(Tier tier) {
  constexpr const char* kNames[] = {"scalar",     "sse4", "avx2",   "avx512",
                                    "avx512vbmi", "neon", "neondot"};
  return kNames[static_cast<int>(tier)];
}

bool is_available(Tier tier) {
#if defined(ACUTANCE_X86_TIERS)
  // CPUID is slow in a virtual machine. A guarded static would need the C++ runtime.
  static std::atomic<Tier> widest{Tier::neon};
  if (widest == Tier::neon) widest = detect();
  return tier <= widest;
#elif defined(ACUTANCE_ASKS_FOR_NEON)
  constexpr unsigned long kNeon = 1 << 12;
  return tier == Tier::scalar || (tier == Tier::neon && (getauxval(AT_HWCAP) & kNeon) != 0);
#elif defined(ACUTANCE_ASKS_FOR_DOT)
  constexpr unsigned long kDotProducts = 1 << 20;
  if (tier == Tier::neondot) return (getauxval(AT_HWCAP) & kDotProducts) != 0;
  return tier == Tier::scalar || tier == Tier::neon;
#elif defined(ACUTANCE_NEON_DOT_TIER)
  return tier == Tier::scalar || base_of(tier) == Tier::neon;
#elif defined(ACUTANCE_NEON_TIER)
  return tier == Tier::scalar || tier == Tier::neon;  // the compiler's target has it
#else
  return tier == Tier::scalar;
#endif
}

Tier best_tier() {
  Tier best = Tier::scalar;
  for (const Tier tier : kTiers) {
    if (is_available(tier)) best = tier;
  }
  return best;
}

}  // namespace acutance
