// The two kinds of layer. x and y are bytes less their zero points, and * is a convolution.
//
// A convolution, 3x3. Its clamp is its activation: a ReLU with a zero point of 0, and a limiter
// with 128. The last one adds its result to the skip connection instead.
//
//   y = clamp(gain (weights * x))
//
// A gate, which weighs each channel by how busy the picture is around it:
//
//   hidden = relu(around * |x| + signs x + bias)          a cross, and 1x1
//   open   = clamp(expand hidden + own |x| + bias, 0, 1)
//   y      = clamp(x (flat + (busy - flat) open))
//
// `gain`, `flat` and `busy` come from the gain map. Nothing is added to x, so a flat picture gives
// no residual, whatever the gains.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/network/activations.h"
#include "kernels/network/gain_map.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::network {

inline constexpr Index kTapWeights = 16;  // from one plane to one plane
inline constexpr int kSumShift = 2;
inline constexpr int kMostHiddenPlanes = 4;
// Two vectors share each weight.
inline constexpr Index kTile = 2 * kPairWords;

struct Products {
  int outputs;  // planes
  int inputs;
  const std::int8_t* weights;  // by output plane, input plane, tap, output and input
  const std::int32_t* biases;  // which also take the zero points off the inputs, and round
};

struct Convolution {
  static constexpr int kTaps = 9;
  Products products;
  const std::int16_t* zero_points;  // of the outputs
  int first_gain;
};

// Its input has the planes of x, and then those of |x|.
struct Gate {
  static constexpr int kTaps = 6;  // the cross of |x|, and then x
  Products squeeze;
  Products expand;
  // With 15 fraction bits, from the shifted sums to the hidden bytes, and to 256ths of `open`.
  const std::int16_t* squeeze_scales;
  const std::int16_t* expand_scales;
  const std::int16_t* own;  // with 11 fraction bits, for an |x| of 32
  int first_gain;           // `flat` and then `busy`, with 8 fraction bits
};

inline const std::uint8_t* quads_at(const StageRows& rows, Index plane, Index x, int down = 0,
                                    int right = 0) {
  return samples<std::uint8_t>(rows.input[down]) + (plane * rows.input_plane) +
         (kPlaneBytes * (x + (Index{kBlock} * right)));
}
inline std::uint8_t* output_at(const StageRows& rows, Index plane, Index x) {
  return samples<std::uint8_t>(rows.output) + (plane * rows.output_plane) + (kPlaneBytes * x);
}

// One output plane of a tile. tap_at(input plane, tap) gives its inputs. Calls keep(offset in the
// tile, channels 0 and 1, channels 2 and 3).
template <int kTaps, class TapAt, class Keep>
void multiply(const Products& products, Index plane, TapAt tap_at, Keep keep) {
  DotProducts sums[] = {DotProducts(products.biases + (4 * plane)),
                        DotProducts(products.biases + (4 * plane))};
  const std::int8_t* weights = products.weights + (plane * products.inputs * kTaps * kTapWeights);
  Index input = 0;
  do {
    for_each<kTaps>([&](int tap) {
      const std::uint8_t* from = tap_at(input, tap);
      for_each<2>([&](int half) {
        sums[half].add(load_quads(from + (kPlaneBytes * half * Index{kPairWords})),
                       weights + (tap * kTapWeights));
      });
    });
    for_each<2>([&](int half) { sums[half].flush(); });
    weights += kTaps * kTapWeights;
  } while (++input < products.inputs);
  for_each<2>([&](int half) {
    keep(half * Index{kPairWords}, sums[half].template narrowed<0, kSumShift>(),
         sums[half].template narrowed<2, kSumShift>());
  });
}

template <class Keep>
void convolve(const StageRows& rows, const Convolution& layer, Index plane, Index x, Keep keep) {
  const auto tap_at = [&](Index input, int tap) {
    return quads_at(rows, input, x, (tap / 3) - 1, (tap % 3) - 1);
  };
  multiply<Convolution::kTaps>(layer.products, plane, tap_at, keep);
}

inline void pass_skip_on(const StageRows& rows, Index input_planes, Index output_planes) {
  std::memcpy(rows.output + (output_planes * rows.output_plane),
              rows.input[0] + (input_planes * rows.input_plane),
              kBlock * skip_stride(rows) * sizeof(std::int16_t));
}

template <bool kFeedsGate>
ACUTANCE_KERNEL void convolution_row(const StageRows& given, const void* constants) {
  const StageRows rows = given;
  const Convolution layer = constants_of<Convolution>(constants);
  const Index planes = layer.products.outputs;
  for_tiles<kTile>(
      rows, layer.first_gain, 4 * planes, [&](const CellGains& gains, Index x, Index offset) {
        for (Index plane = 0; plane < planes; ++plane) {
          convolve(rows, layer, plane, x, [&](Index at, Pairs first, Pairs second) {
            const Index channel = 4 * plane;
            first = multiply_q15(first, gains(channel, offset + at));
            second = multiply_q15(second, gains(channel + 2, offset + at));
            store_quads(output_at(rows, plane, x + at),
                        add_saturated(first, splat_pair(layer.zero_points + channel)),
                        add_saturated(second, splat_pair(layer.zero_points + channel + 2)));
            if constexpr (kFeedsGate)
              store_quads(output_at(rows, planes + plane, x + at), magnitude(first),
                          magnitude(second));
          });
        }
      });
  pass_skip_on(rows, layer.products.inputs, kFeedsGate ? 2 * planes : planes);
}

// Its gains give the residual in steps of four words. The result is never negative.
ACUTANCE_KERNEL inline void last_convolution_row(const StageRows& given, const void* constants) {
  const StageRows rows = given;
  const Convolution layer = constants_of<Convolution>(constants);
  const auto* skip =
      samples<std::int16_t>(rows.input[0] + (layer.products.inputs * rows.input_plane));
  const Index stride = skip_stride(rows);
  for_tiles<kTile>(rows, layer.first_gain, 4, [&](const CellGains& gains, Index x, Index offset) {
    convolve(rows, layer, 0, x, [&](Index at, Pairs first, Pairs second) {
      const auto finish = [&](Pairs sums, Index row) {
        Pairs residual = multiply_q15(sums, gains(2 * row, offset + at));
        for_each<2>([&](int) { residual = add_saturated(residual, residual); });
        const Pairs sum = add_saturated(load_pairs(skip + (row * stride) + x + at), residual);
        store_pairs(samples<std::int16_t>(rows.output + (row * rows.output_plane)) + x + at,
                    max(sum, splat_words(0)));
      };
      finish(first, 0);
      finish(second, 1);
    });
  });
}

ACUTANCE_KERNEL inline void gate_row(const StageRows& given, const void* constants) {
  const StageRows rows = given;
  const Gate gate = constants_of<Gate>(constants);
  const Index planes = gate.expand.outputs;
  for_tiles<kTile>(
      rows, gate.first_gain, 8 * planes, [&](const CellGains& gains, Index x, Index offset) {
        alignas(kAlignment) std::uint8_t hidden[kMostHiddenPlanes][kPlaneBytes * kTile];
        const auto around = [&](Index input, int tap) {
          constexpr int kCross[][2] = {{-1, 0}, {0, -1}, {0, 0}, {0, 1}, {1, 0}};
          return tap < 5 ? quads_at(rows, planes + input, x, kCross[tap][0], kCross[tap][1])
                         : quads_at(rows, input, x);
        };
        for (Index plane = 0; plane < gate.squeeze.outputs; ++plane) {
          const std::int16_t* scales = gate.squeeze_scales + (4 * plane);
          multiply<Gate::kTaps>(gate.squeeze, plane, around,
                                [&](Index at, Pairs first, Pairs second) {
                                  store_quads(hidden[plane] + (kPlaneBytes * at),
                                              multiply_q15(first, splat_pair(scales)),
                                              multiply_q15(second, splat_pair(scales + 2)));
                                });
        }
        for (Index plane = 0; plane < planes; ++plane) {
          const auto from_hidden = [&](Index input, int /*tap*/) { return hidden[input]; };
          multiply<1>(gate.expand, plane, from_hidden, [&](Index at, Pairs first, Pairs second) {
            const auto gated = [&](Pairs input, Pairs sums, Index channel) {
              const Pairs opening =
                  add_saturated(multiply_q15(sums, splat_pair(gate.expand_scales + channel)),
                                multiply_q15(magnitude(input), splat_pair(gate.own + channel)));
              const Pairs open = shift_left<7>(min(max(opening, splat_words(0)), splat_words(255)));
              const Pairs flat = gains(channel, offset + at);
              const Pairs busy = gains((4 * planes) + channel, offset + at);
              return multiply_q15(input, flat + multiply_q15(busy - flat, open)) +
                     splat_words(kCentre);
            };
            const std::uint8_t* input = quads_at(rows, plane, x + at);
            store_quads(output_at(rows, plane, x + at),
                        gated(load_centred<0>(input), first, 4 * plane),
                        gated(load_centred<2>(input), second, (4 * plane) + 2));
          });
        }
      });
  pass_skip_on(rows, 2 * planes, planes);
}

}  // namespace acutance::ACUTANCE_TIER::network
