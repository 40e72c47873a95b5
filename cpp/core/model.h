// Trained models. The build makes each from its file in cpp/models.
#pragma once

#include <cstdint>

namespace acutance {

struct Tensor {
  int shape[5];  // zeros follow the last axis
  const float* reals;
  const std::int8_t* bytes;  // one of the two is null
};

// In the order of its file.
struct Model {
  const Tensor* tensors;
  int count;
};

namespace models {

extern const Model analysis;
extern const Model normal;
extern const Model high;
extern const Model normal_2x;
extern const Model high_2x;

}  // namespace models
}  // namespace acutance
