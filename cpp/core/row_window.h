// The latest few rows of a picture, with replicated borders on all four sides.
#pragma once

#include <cassert>
#include <cstddef>

#include "core/arena.h"

namespace acutance {

class RowWindow {
 public:
  struct Shape {
    int rows;    // how many it remembers
    int height;  // of the picture: no more rows than this are ever stored
    std::size_t row_bytes;
    std::size_t pixel_bytes;
    std::size_t border_bytes;   // to either side; whole pixels
    std::size_t block_bytes;    // rows may be read and written up to a multiple of this
    int planes;                 // the sizes above are those of one
    std::size_t carried_bytes;  // after the planes
  };

  RowWindow(const Shape& shape, Arena& scratch);

  void clear() { empty_ = true; }

  // Write a row to `next()`, then `push()` it. The first row also stands in for all above it.
  [[nodiscard]] std::byte* next() const { return storage_ + (slot_ * stride_); }
  void push();

  [[nodiscard]] std::ptrdiff_t plane_stride() const {
    return static_cast<std::ptrdiff_t>(plane_stride_);
  }

  // Repeats the newest row, for the rows below the picture.
  void repeat() { append(newest()[0]); }

  // newest()[0] is the last row pushed, and newest()[-1] the one before it.
  [[nodiscard]] const std::byte* const* newest() const {
    assert(!empty_);
    return rows_ + newest_;
  }

 private:
  void fill_borders(std::byte* row) const;
  void append(const std::byte* row);

  Shape shape_;
  std::size_t slots_;
  std::size_t slot_ = 0;
  std::size_t plane_stride_;
  std::size_t stride_;
  const std::byte** rows_;  // with room to grow for as many again, so that they seldom move
  int newest_ = 0;
  std::byte* storage_;
  bool has_narrow_borders_ = false;
  bool empty_ = true;
};

}  // namespace acutance
