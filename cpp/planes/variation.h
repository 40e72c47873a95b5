// See planes::Variation.
#pragma once

#include <math.h>  // NOLINT(modernize-deprecated-headers): see simd.h on inline functions

#include <cstddef>
#include <cstring>

#include "kernels/powers.h"
#include "planes/kernels.h"
#include "planes/pixelwise.h"

namespace acutance::ACUTANCE_TIER::variation {

using planes::Grid;
using planes::Split;
using Input = const float* __restrict;
using Output = float* __restrict;

ACUTANCE_KERNEL inline void solve(const planes::Filters& filters, Output blurred, Output pull) {
  const auto [data, gradient, transfer, count] = filters;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t re = 2 * i;
    const std::size_t im = re + 1;
    const float real =
        (blurred[re] * data[re]) - (blurred[im] * data[im]) + (pull[re] * gradient[i]);
    const float imaginary =
        (blurred[re] * data[im]) + (blurred[im] * data[re]) + (pull[im] * gradient[i]);
    pull[re] = real;
    pull[im] = imaginary;
    blurred[re] = (real * transfer[re]) - (imaginary * transfer[im]);
    blurred[im] = (real * transfer[im]) + (imaginary * transfer[re]);
  }
}

inline float relaxed(float total, float dual, float target, float relaxation) {
  return total + (relaxation * (target + dual - total));
}

// dual_of(x, total) gives the new dual.
template <class DualOf>
void fit_run(Output total, Output dual, Output blurred, float relaxation, std::size_t first,
             std::size_t end, DualOf dual_of) {
  for (std::size_t x = first; x < end; ++x) {
    total[x] = relaxed(total[x], dual[x], blurred[x], relaxation);
    dual[x] = dual_of(x, total[x]);
    blurred[x] = total[x] - (2 * dual[x]);
  }
}

ACUTANCE_KERNEL inline void fit_data(const Grid& grid, const planes::Data& data, const Split& split,
                                     float* blurred) {
  const float most = data.largest_residual;
  for (std::size_t row = 0; row < grid.channels * grid.height; ++row) {
    const std::size_t start = row * grid.width;
    const auto fit = [&](std::size_t first, std::size_t end, auto dual_of) {
      fit_run(split.total + start, split.dual + start, blurred + start, split.relaxation, first,
              end, dual_of);
    };
    const std::size_t y = row % grid.height;
    const std::size_t seen_width = y < data.height ? data.width : 0;
    fit(seen_width, grid.width, [](std::size_t, float) { return 0.0F; });
    if (seen_width == 0) continue;

    const auto residual = [most, seen = data.seen + start, trust = data.trust + (y * data.width)](
                              std::size_t x, float total) {
      return bounded((total - seen[x]) * trust[x], -most, most);
    };
    if (data.clipped == nullptr) {
      fit(0, seen_width, residual);
    } else {
      const auto* clipped = data.clipped + (((row / grid.height * data.height) + y) * data.width);
      fit(0, seen_width, [&](std::size_t x, float total) {
        return pixelwise::lower(residual(x, total), clipped[x] != 0 ? 0 : most);
      });
    }
  }
}

// One row of the scene's gradient.
inline void write_slopes(const Grid& grid, const float* scene, std::size_t channel, std::size_t y,
                         Output down, Output across) {
  const float* plane = scene + (channel * grid.area());
  const float* level = plane + (y * grid.width);
  const float* below = plane + ((y + 1) % grid.height * grid.width);
  const std::size_t last = grid.width - 1;
  for (std::size_t x = 0; x <= last; ++x) down[x] = below[x] - level[x];
  for (std::size_t x = 0; x < last; ++x) across[x] = level[x + 1] - level[x];
  across[last] = level[0] - level[last];
}

inline float binomial(float a, float b, float c, float d, float e) {
  return (((a + e) + (4 * (b + d))) + (6 * c)) * (1.0F / 16);
}

// `padded` has room for the row and two samples at each end.
inline void pool_across(Output row, Output padded, std::size_t width) {
  std::memcpy(padded + 2, row, width * sizeof(float));
  for (std::size_t i = 0; i < 2; ++i) {
    padded[i] = row[((2 * width) + i - 2) % width];
    padded[width + 2 + i] = row[i % width];
  }
  for (std::size_t x = 0; x < width; ++x) {
    row[x] = binomial(padded[x], padded[x + 1], padded[x + 2], padded[x + 3], padded[x + 4]);
  }
}

// A row of symmetric 2x2 matrices, in three planes.
struct Matrices {
  float* yy;
  float* xx;
  float* xy;

  Matrices(float* first, std::size_t spacing)
      : yy(first), xx(first + spacing), xy(first + (2 * spacing)) {}
};

inline void add_products(Input down, Input across, float share, Output yy, Output xx, Output xy,
                         std::size_t width) {
  for (std::size_t x = 0; x < width; ++x) {
    yy[x] += share * down[x] * down[x];
    xx[x] += share * across[x] * across[x];
    xy[x] += share * down[x] * across[x];
  }
}

// The structure tensor: the channels' mean, pooled across but not yet down.
inline void write_tensors(const Grid& grid, const float* scene, float* tensors, float* spare) {
  const std::size_t width = grid.width;
  for (std::size_t y = 0; y < grid.height; ++y) {
    const Matrices row(tensors + (y * width), grid.area());
    float* const parts[] = {row.yy, row.xx, row.xy};
    for (float* part : parts) std::memset(part, 0, width * sizeof(float));
    for (std::size_t c = 0; c < grid.channels; ++c) {
      write_slopes(grid, scene, c, y, spare, spare + width);
      add_products(spare, spare + width, 1 / static_cast<float>(grid.channels), row.yy, row.xx,
                   row.xy, width);
    }
    for (float* part : parts) pool_across(part, spare, width);
  }
}

inline void pool_down(const Grid& grid, const float* plane, std::size_t y, Output pooled) {
  const float* at[5];
  for (std::size_t k = 0; k < 5; ++k) {
    at[k] = plane + (((2 * grid.height) + y + k - 2) % grid.height * grid.width);
  }
  for (std::size_t x = 0; x < grid.width; ++x) {
    pooled[x] = binomial(at[0][x], at[1][x], at[2][x], at[3][x], at[4][x]);
  }
}

// A tensor's eigenvalues are its mean plus and less its spread. In place, it leaves those two in
// `yy` and `xx`, and the cosine and the sine of twice the direction in `cosine` and `xy`.
inline void diagonalise(Output yy, Output xx, Output xy, Output cosine, float flat,
                        std::size_t width) {
  for (std::size_t x = 0; x < width; ++x) {
    const float mean = (yy[x] + xx[x]) / 2;
    const float skew = (yy[x] - xx[x]) / 2;
    const float spread = sqrtf((skew * skew) + (xy[x] * xy[x])) + 1e-6F;
    yy[x] = mean + spread + flat;
    xx[x] = pixelwise::higher(mean - spread, 0.0F) + flat;
    cosine[x] = skew / spread;
    xy[x] = xy[x] / spread;
  }
}

inline void write_matrices(Input steep, Input level, Input sine, Input cosine, float stiffness,
                           Output yy, Output xx, Output xy, std::size_t width) {
  const auto taken = [&](float curvature) { return 1 - (1 / (1 + (stiffness * curvature))); };
  for (std::size_t x = 0; x < width; ++x) {
    const float even = (taken(steep[x]) + taken(level[x])) / 2;
    const float odd = (taken(steep[x]) - taken(level[x])) / 2;
    yy[x] = even + (odd * cosine[x]);
    xx[x] = even - (odd * cosine[x]);
    xy[x] = odd * sine[x];
  }
}

ACUTANCE_KERNEL inline void find_shrinkage(const Grid& grid, const planes::Penalty& penalty,
                                           const float* scene, float* matrices, float* scratch) {
  const std::size_t width = grid.width;
  float* rows = scratch + (3 * grid.area());
  write_tensors(grid, scene, scratch, rows);
  const Matrices tensor(rows, width);
  float* cosine = rows + (3 * width);
  for (std::size_t y = 0; y < grid.height; ++y) {
    for (std::size_t k = 0; k < 3; ++k)
      pool_down(grid, scratch + (k * grid.area()), y, rows + (k * width));
    diagonalise(tensor.yy, tensor.xx, tensor.xy, cosine, penalty.flat, width);
    pixelwise::power(rows, penalty.exponent, rows, 2 * width);
    for (std::size_t first = 0; first < grid.matrix_planes(); first += 3) {
      const Matrices row(matrices + (first * grid.area()) + (y * width), grid.area());
      const float stiffness = penalty.stiffness * (first == 0 ? 1 : penalty.chroma);
      write_matrices(tensor.yy, tensor.xx, tensor.xy, cosine, stiffness, row.yy, row.xx, row.xy,
                     width);
    }
  }
}

// Also adds `share` of the new total to `mean`.
inline void relax_row(Output total, Input dual, Input target, float relaxation, float share,
                      Output mean, std::size_t width) {
  for (std::size_t x = 0; x < width; ++x) {
    total[x] = relaxed(total[x], dual[x], target[x], relaxation);
    mean[x] += share * total[x];
  }
}

// One row of a matrix, times a gradient.
struct Product {
  Input by_down, by_across, down, across;

  float operator()(std::size_t x) const {
    return (by_down[x] * down[x]) + (by_across[x] * across[x]);
  }
};

// The channels' mean is shrunk as brightness, and the rest as colour. Grey has no rest.
inline void shrink_row(Input total, const Product& colour, Input for_mean, Output dual,
                       Output wanted, std::size_t width) {
  for (std::size_t x = 0; x < width; ++x) {
    dual[x] = colour(x) + for_mean[x];
    wanted[x] = total[x] - (2 * dual[x]);
  }
}

// The gradient's transpose, for rows in turn. Each row starts the next, and the last ends the
// first.
inline void transpose_into(const Grid& grid, Input down, Input across, std::size_t y,
                           float* plane) {
  const std::size_t width = grid.width;
  float* level = plane + (y * width);
  if (y == 0) std::memset(level, 0, width * sizeof(float));
  level[0] += across[width - 1] - across[0] - down[0];
  for (std::size_t x = 1; x < width; ++x) level[x] += across[x - 1] - across[x] - down[x];
  if (y + 1 < grid.height) {
    std::memcpy(level + width, down, width * sizeof(float));
  } else {
    for (std::size_t x = 0; x < width; ++x) plane[x] += down[x];
  }
}

ACUTANCE_KERNEL inline void fit_slopes(const Grid& grid, const float* scene, const float* matrices,
                                       const Split& split, float* pull, float* scratch) {
  const std::size_t width = grid.width;
  const std::size_t area = grid.area();
  const std::size_t axis_spacing = grid.channels * area;
  // Each has a row down and a row across.
  float* slopes = scratch;
  float* means = scratch + (2 * width);
  float* for_means = scratch + (4 * width);

  for (std::size_t y = 0; y < grid.height; ++y) {
    const auto start_of = [&](std::size_t axis, std::size_t c) {
      return (axis * axis_spacing) + (c * area) + (y * width);
    };
    std::memset(means, 0, 2 * width * sizeof(float));
    for (std::size_t c = 0; c < grid.channels; ++c) {
      write_slopes(grid, scene, c, y, slopes, slopes + width);
      for (std::size_t axis = 0; axis < 2; ++axis) {
        relax_row(split.total + start_of(axis, c), split.dual + start_of(axis, c),
                  slopes + (axis * width), split.relaxation, 1 / static_cast<float>(grid.channels),
                  means + (axis * width), width);
      }
    }

    // `first` is the plane of a matrix's yy.
    const auto product = [&](std::size_t first, std::size_t axis, const float* down,
                             const float* across) {
      const float* yy = matrices + (first * area) + (y * width);
      const float* xy = yy + (2 * area);
      return axis == 0 ? Product{yy, xy, down, across} : Product{xy, yy + area, down, across};
    };
    const std::size_t colour = grid.matrix_planes() - 3;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const Product as_brightness = product(0, axis, means, means + width);
      const Product as_colour = product(colour, axis, means, means + width);
      Output extra = for_means + (axis * width);
      for (std::size_t x = 0; x < width; ++x) extra[x] = as_brightness(x) - as_colour(x);
    }

    for (std::size_t c = 0; c < grid.channels; ++c) {
      for (std::size_t axis = 0; axis < 2; ++axis) {
        shrink_row(
            split.total + start_of(axis, c),
            product(colour, axis, split.total + start_of(0, c), split.total + start_of(1, c)),
            for_means + (axis * width), split.dual + start_of(axis, c), slopes + (axis * width),
            width);
      }
      transpose_into(grid, slopes, slopes + width, y, pull + (c * area));
    }
  }
}

}  // namespace acutance::ACUTANCE_TIER::variation
