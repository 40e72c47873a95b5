// Loops over planes of floats, for the filters and restorers whose formulas stand in Python. They
// are those at which NumPy is slow: it has no fused loops, and none along a pixel's channels.
//
// They are plain C++, which the compiler vectorises, and are not in the C library.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/format.h"
#include "core/light.h"

namespace acutance::planes {

// What a change of luma does to the colour differences.
enum class Colour : std::uint8_t { kept, scaled, dropped };

struct Relighting {
  const std::byte* before;  // the luma, as light
  const std::byte* after;
  Colour colour;
  double darkest;  // added to both sides of a scale
};

// For `count` pixels of three samples, which stand for light with no curve.
struct Colours {
  void (*luma)(const Conversion& levels, const std::byte* pixels, std::byte* luma,
               std::size_t count);
  void (*relight)(const Conversion& levels, const Relighting& change, std::byte* pixels,
                  std::size_t count);
};

// Each works on `count` pixels. A result may take an input's place, but for the median's.
template <class T>
struct Pixelwise {
  // a x + b y + c
  void (*mix)(T a, const T* x, T b, const T* y, T c, T* result, std::size_t count);
  // x (a + b min(y, limit)) / max(y, limit), in the place of x.
  void (*shade)(T* x, T a, T b, const T* y, T limit, std::size_t count);
  // The first lifts what lies under the floor, and gives the results' sum. The second scales a
  // plane that was made from those, and takes the lift away again.
  double (*lift)(const T* x, T floor, T* result, std::size_t count);
  void (*unlift)(const T* x, T floor, T scale, T* result, std::size_t count);
  // These two give NaN for what is not positive and finite.
  void (*power)(const T* x, T exponent, T* result, std::size_t count);
  void (*log)(const T* x, T* result, std::size_t count);
  void (*exp)(const T* x, T* result, std::size_t count);
  // Of 3x3, from three rows that have a pixel more at each end.
  void (*median)(const T* above, const T* level, const T* below, T* result, std::size_t count);
};

// One or three planes, whose rows and columns wrap around as their transforms do.
struct Grid {
  std::size_t channels;
  std::size_t height;
  std::size_t width;

  [[nodiscard]] std::size_t area() const { return height * width; }
  // Of the shrinkage's matrices: three for brightness, and three more for colour.
  [[nodiscard]] std::size_t matrix_planes() const { return channels == 1 ? 3 : 6; }
};

// The steps of total variation's ADMM: python/acutance/restore/_variation.py has their meaning.

// A split variable is kept as its sum with its scaled dual, and that dual.
struct Split {
  float* total;
  float* dual;
  float relaxation;
};

// The picture, at the grid's top left. Only `seen` has the grid's own shape.
struct Data {
  const float* seen;
  std::size_t height;
  std::size_t width;
  const float* trust;           // one plane: the share of a residual that counts
  const std::uint8_t* clipped;  // for each channel; or null
  float largest_residual;
};

struct Penalty {
  float stiffness;
  float exponent;
  float flat;  // added to the tensor's eigenvalues
  float chroma;
};

// For one plane's transform. Complex numbers are pairs of floats.
struct Filters {
  const float* from_data;      // complex
  const float* from_gradient;  // real
  const float* transfer;       // complex
  std::size_t count;
};

struct Variation {
  static constexpr std::size_t kScratchRows = 6;

  // Turns the transforms of the two things that a plane should be near, in place, into those of the
  // blurred scene and of the scene.
  void (*solve)(const Filters& filters, float* blurred, float* pull);
  // Turns the blurred scene, in place, into what the next one should be near.
  void (*fit_data)(const Grid& grid, const Data& data, const Split& split, float* blurred);
  // `scratch` has 3 planes and `kScratchRows`.
  void (*find_shrinkage)(const Grid& grid, const Penalty& penalty, const float* scene,
                         float* matrices, float* scratch);
  // The split has the gradient down, and then across. `pull` is what the next scene's gradient
  // should be near, through the gradient's transpose. `scratch` has `kScratchRows`.
  void (*fit_slopes)(const Grid& grid, const float* scene, const float* matrices,
                     const Split& split, float* pull, float* scratch);
};

struct Scattered {
  const float* places;  // x and y
  const float* weights;
  const float* values;  // `channels` for each place
  std::size_t channels;
  std::size_t count;
};

// Least squares whose matrix is a convolution.
struct KernelProblem {
  const float* overlaps;  // (2 height - 1) x (2 width - 1), with the lag of zero in the middle
  const float* target;    // height x width
  std::size_t height;
  std::size_t width;
  float rate;
  int steps;
};

// For the search for a blur's kernel.
struct Sketch {
  // The gradient's transpose, of those slopes whose square exceeds `least`. It wraps around.
  // `scratch` has 4 (width + 1) floats.
  void (*strong_slopes)(const float* scene, std::size_t height, std::size_t width, float least,
                        float* out, float* scratch);
  // `scratch` has room for two kernels.
  void (*fit_kernel)(const KernelProblem&, float* kernel, float* scratch);
};

struct Kernels {
  Colours colours[4];  // by Sample
  Pixelwise<float> floats;
  Pixelwise<double> doubles;
  Variation variation;
  Sketch sketch;
  // Each cell of `sums` has a sum of weights, and then the weighted sum of each channel. A sample
  // that does not lie between four cells is left out.
  void (*splat)(const Scattered&, float* sums, std::size_t height, std::size_t width);
};

}  // namespace acutance::planes

// They gain little from other tiers than these.
namespace acutance::scalar {
planes::Kernels plane_kernels();
}
namespace acutance::avx2 {
planes::Kernels plane_kernels();
}
namespace acutance::neon {
planes::Kernels plane_kernels();
}
