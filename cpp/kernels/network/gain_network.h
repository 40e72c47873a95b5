// Makes a model's gains from what the analysis says of a batch of places.
#pragma once

#include "core/model.h"
#include "kernels/network/dense.h"
#include "kernels/network/gain_map.h"
#include "kernels/powers.h"

namespace acutance::ACUTANCE_TIER::network {

// A model starts with its two layers, and a bound for each gain. A gain is its bound times the
// softsign of the second layer's output, or with a bound of 0 two to the power of that.
class GainNetwork {
 public:
  Batch gains[Gains::kMost];

  // Returns how many there are.
  ACUTANCE_KERNEL int run(const Model& model, const Batch* context) {
    apply_dense(model.tensors, context, hidden_, Activation::relu);
    apply_dense(model.tensors + 2, hidden_, gains, Activation::none);
    const Tensor& bounds = model.tensors[4];
    for (int i = 0; i < bounds.shape[0]; ++i) {
      const float bound = bounds.reals[i];
      if (bound == 0) {
        for (float& each : gains[i]) each = two_to_the(bounded(each, -30.0F, 14.999F));
      } else {
        for (float& each : gains[i]) each = bound * each / (1 + (each < 0 ? -each : each));
      }
    }
    return bounds.shape[0];
  }

 private:
  Batch hidden_[64];
};

}  // namespace acutance::ACUTANCE_TIER::network
