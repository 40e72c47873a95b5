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

// Settings that reach the kernels' other instances: each unrolled radius, axis and kind of table.
std::vector<NamedChain> variants();

// Every layout, choice of channels and depth, at one size. Packed YUV gets an even width.
// Linear light has a table of every value, whatever the layout, so there only grey takes 16 bits.
std::vector<Format> formats(int width, int height, Light light = Light::encoded);

std::string describe(const Format& format);

// FNV-1a, which goes on from the digest so far.
inline constexpr std::uint64_t kEmptyDigest = 0xCBF29CE484222325U;
std::uint64_t digested(std::uint64_t digest, const std::vector<std::byte>& bytes);

// The chain for that format: a Bicubic's size there is in tenths of its input's.
std::vector<Filter> chain_for(const NamedChain& named, Format format);

}  // namespace acutance::test
