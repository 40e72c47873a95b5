// The rows that pass between a network's layers. A position is a block of 2x2 pixels of the result:
// one pixel of the frame, where a network doubles it.
//
// Each plane has four channels, as bytes. The skip connection follows the planes: the block's two
// rows of pixels as words, to which the last layer adds its residual.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/network/gain_map.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::network {

inline constexpr int kBlock = 2;
inline constexpr Index kPlaneBytes = 2;       // for each pixel across
inline constexpr std::int16_t kCentre = 128;  // the zero point of the input, and of a gate's bytes

inline RowShape activations_shape(int planes) {
  return {kPlaneBytes, planes, kBlock * sizeof(std::int16_t), kBlock, false, true};
}
// The last layer's: a plane of words for each row of the blocks.
inline constexpr RowShape kBlockRows{sizeof(std::int16_t), kBlock, 0, kBlock};

// The words from the skip connection's first row to its second.
inline Index skip_stride(const StageRows& rows) {
  return Index{cells_along(static_cast<int>(rows.count))} * kCell;
}

inline Pairs splat_words(std::int16_t value) {
  const std::int16_t both[] = {value, value};
  return splat_pair(both);
}

}  // namespace acutance::ACUTANCE_TIER::network
