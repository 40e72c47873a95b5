// The shapes of Auto's learned weights. `python -m training` writes their values into
// auto_weights.cpp. Each is a whole number of 4096ths, unless its comment says otherwise.
#pragma once

#include <cstdint>

namespace acutance::weights {

inline constexpr int kPatch = 12;     // pixels a side
inline constexpr int kFeatures = 38;  // of a patch
inline constexpr int kEvidence = 32;  // that a patch gives
inline constexpr int kTraits = 40;    // of the camera, at one place

inline constexpr int kPlaceUnits = 80;

template <int kOutputs, int kInputs>
struct Dense {
  float weights[kOutputs * kInputs];
  float bias[kOutputs];
};

struct Survey {
  float waves[kPatch * kPatch];  // as they are; orthonormal rows
  Dense<48, kFeatures> patch;
  Dense<kEvidence, 48> evidence;
  Dense<kPlaceUnits, 2 * kEvidence> place;
  Dense<kTraits, kPlaceUnits> traits;
  // The blur, the noise and the errors; their doubts; the log odds that the picture is plain; zero.
  Dense<8, kTraits> figures;
  Dense<4, kTraits> steepening;  // for the normal and the high effort; and their settling
};

// Convolutions run by output, then row, then column, then input. Biases have 22 fraction bits, and
// include the half that rounds their sums.
template <int kFilterCount, int kHiddenCount, bool kTrimmed>
struct Round {
  static constexpr int kFilters = kFilterCount;
  static constexpr int kHidden = kHiddenCount;
  static constexpr bool kIsTrimmed = kTrimmed;  // whether the farthest taps are zero

  std::int16_t analysis[kFilters * 9 * 4];
  std::int16_t around[kHidden * 5 * kFilters];  // with no corners
  std::int16_t signs[kHidden * kFilters];
  std::int32_t hidden_bias[kHidden];
  std::int16_t gates[kFilters * kHidden];
  std::int16_t own[kFilters * 2];  // with a zero for the other of its pair
  std::int32_t gate_bias[kFilters];
  std::int16_t synthesis[4 * 9 * kFilters];
  Dense<3 * kFilters, kTraits> tuning;
  // Added to that, times the share of the noise that earlier frames have taken away.
  Dense<3 * kFilters, kTraits> settling;
};

using NormalRound = Round<12, 4, true>;
using HighRound = Round<16, 8, false>;

extern const Survey kSurvey;
extern const NormalRound kNormal[1];
extern const HighRound kHigh[3];

}  // namespace acutance::weights
