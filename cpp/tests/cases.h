// The filters and formats that the sweeps run over.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/filters.h"
#include "core/format.h"

namespace acutance::test {

struct NamedChain {
  std::string name;
  std::vector<Filter> chain;
};

// At least one for each kernel, at ordinary and at extreme settings; and then longer chains.
const std::vector<NamedChain>& chains();

// So many of the chains, and the layouts up to this one, were in the first release.
inline constexpr int kFirstChains = 25;
inline constexpr Layout kLastOfFirstLayouts = Layout::i420;

// Every layout, choice of channels and depth, at one size. Packed YUV gets an even width.
std::vector<Format> formats(int width, int height);

std::string describe(const Format& format);

// FNV-1a, which goes on from the digest so far.
inline constexpr std::uint64_t kEmptyDigest = 0xCBF29CE484222325U;
std::uint64_t digested(std::uint64_t digest, const std::vector<std::byte>& bytes);

// Linear light at 16 bits makes a large table, which takes an emulator seconds. Tests that are not
// thinned leave it out.
bool is_slow_to_plan(const NamedChain& named, const Format& format);

}  // namespace acutance::test
