// The engine: plans a stage for each layer of a model. layers.h has the formulas.
//
// This is a file of its own, since it alone has a use for dot-product instructions.
#include <cstdint>

#include "core/model.h"
#include "kernels/network/layers.h"
#include "kernels/planning.h"

namespace acutance::ACUTANCE_TIER::network {
namespace {

// Takes a model's tensors in order, from its first of bytes.
class LayerPlanner {
 public:
  LayerPlanner(const Model& model, int first_gain, Builder& builder)
      : next_(model.tensors),
        end_(model.tensors + model.count),
        gain_(first_gain),
        builder_(&builder) {
    while (next_->bytes == nullptr) ++next_;
  }

  [[nodiscard]] bool is_done() const { return next_ == end_; }

  Stage next_stage() { return is_at_gate() ? gate() : convolution(); }

 private:
  [[nodiscard]] bool is_at_gate() const { return !is_done() && next_->shape[2] == Gate::kTaps; }

  // Weights, and zero points unless it is the last.
  Stage convolution() {
    const Tensor& weights = *next_++;
    const auto zero_point = [&](Index channel, int /*tap*/) {
      return zero_points_ == nullptr ? kCentre : rounded(zero_points_->reals[channel]);
    };
    Convolution layer{products_of(weights, nullptr, zero_point), nullptr, gain_};
    const int planes = layer.products.outputs;
    gain_ += 4 * planes;
    if (is_done()) return stage(last_convolution_row, layer, kBlockRows);
    zero_points_ = next_;
    layer.zero_points = words_of(*next_++);
    if (is_at_gate()) return stage(convolution_row<true>, layer, activations_shape(2 * planes));
    return stage(convolution_row<false>, layer, activations_shape(planes));
  }

  // Weights, biases and scales, for the squeeze and for the expansion; and `own`.
  Stage gate() {
    const Tensor* own = next_;
    next_ += 7;
    const auto of_input = [](Index /*channel*/, int tap) {
      return tap == Gate::kTaps - 1 ? kCentre : 0;
    };
    const Gate layer{products_of(own[0], own + 1, of_input),
                     products_of(own[3], own + 4, [](Index /*channel*/, int /*tap*/) { return 0; }),
                     words_of(own[2]),
                     words_of(own[5]),
                     words_of(own[6]),
                     gain_};
    gain_ += 8 * layer.expand.outputs;
    zero_points_ = nullptr;
    return stage(gate_row, layer, activations_shape(layer.expand.outputs));
  }

  template <class Layer>
  Stage stage(RowFunction run, const Layer& layer, RowShape output) {
    return {run, builder_->keep(layer), Radius{1, 1}, output, kBlock};
  }

  const std::int16_t* words_of(const Tensor& tensor) {
    return builder_->keep_each(tensor.shape[0],
                               [&](int i) { return nearest_word(tensor.reals[i]); });
  }

  template <class ZeroPoint>
  Products products_of(const Tensor& weights, const Tensor* biases, ZeroPoint zero_point) {
    const int inputs = weights.shape[1];
    const int taps = weights.shape[2];
    const auto bias_of = [&](Index channel) {
      const std::int8_t* own =
          weights.bytes + (channel / 4 * inputs * taps * kTapWeights) + (channel % 4 * 4);
      std::int32_t bias =
          (1 << (kSumShift - 1)) + (biases == nullptr ? 0 : rounded(biases->reals[channel]));
      for (int i = 0; i < inputs * taps; ++i, own += kTapWeights) {
        for (int k = 0; k < 4; ++k)
          bias += own[k] * (kQuadOffset - zero_point((i / taps * 4) + k, i % taps));
      }
      return bias;
    };
    return {weights.shape[0], inputs, weights.bytes,
            builder_->keep_each(4 * weights.shape[0], bias_of)};
  }

  const Tensor* next_;
  const Tensor* end_;
  const Tensor* zero_points_ = nullptr;  // of the next layer's input, unless they are all central
  int gain_;
  Builder* builder_;
};

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::network

template <>
ACUTANCE_PLANNING acutance::Stage* acutance::add_layers<acutance::Tier::ACUTANCE_TIER>(
    const Model& model, int first_gain, Stage* next, Builder& builder) {
  ACUTANCE_TIER::network::LayerPlanner planner(model, first_gain, builder);
  while (!planner.is_done()) *next++ = planner.next_stage();
  return next;
}
