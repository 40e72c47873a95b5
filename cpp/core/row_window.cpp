#include "core/row_window.h"

#include <algorithm>
#include <cassert>
#include <cstring>

namespace acutance {
namespace {

// A margin has room for so many bytes, which one instruction fills.
constexpr std::size_t kNarrowBorder = 8;
static_assert(kNarrowBorder <= kAlignment);

void replicate(const std::byte* pixel, std::size_t pixel_bytes, std::byte* border,
               std::size_t border_bytes) {
  if (pixel_bytes == 1) {
    std::memset(border, static_cast<int>(*pixel), border_bytes);
    return;
  }
  if (pixel_bytes == kNarrowBorder / 2 && border_bytes == pixel_bytes) {
    std::memcpy(border, pixel, kNarrowBorder / 2);
    return;
  }
  // Doubling, since a wide blur has borders of hundreds of pixels.
  std::memcpy(border, pixel, pixel_bytes);
  for (std::size_t done = pixel_bytes; done < border_bytes; done *= 2) {
    std::memcpy(border + done, border, std::min(done, border_bytes - done));
  }
}

}  // namespace

RowWindow::RowWindow(const Shape& shape, Arena& scratch)
    : shape_(shape), slots_(static_cast<std::size_t>(std::min(shape.rows, shape.height))) {
  assert(shape.rows > 0 && shape.border_bytes % shape.pixel_bytes == 0);
  const std::size_t margin = round_up(shape.border_bytes, kAlignment);
  plane_stride_ = round_up(round_up(shape.row_bytes, shape.block_bytes) + (2 * margin), kAlignment);
  const std::size_t carried = shape.carried_bytes == 0 ? 0 : margin + shape.carried_bytes;
  // An odd number of cache lines, so that the rows of a tall window spread over the cache's sets.
  stride_ = round_up((shape.planes * plane_stride_) + carried, kAlignment) | kAlignment;
  rows_ = reinterpret_cast<const std::byte**>(scratch.take(
      2 * static_cast<std::size_t>(shape.rows) * sizeof(std::byte*), alignof(std::byte*)));
  storage_ = scratch.take_each(slots_, stride_);
  if (storage_ != nullptr) storage_ += margin;
  has_narrow_borders_ = shape.planes == 1 && shape.pixel_bytes == 1 && shape.border_bytes != 0 &&
                        shape.border_bytes <= kNarrowBorder;
}

void RowWindow::fill_borders(std::byte* row) const {
  for (int plane = 0; plane < shape_.planes; ++plane) {
    std::byte* start = row + (plane * plane_stride_);
    std::byte* end = start + shape_.row_bytes;
    replicate(start, shape_.pixel_bytes, start - shape_.border_bytes, shape_.border_bytes);
    replicate(end - shape_.pixel_bytes, shape_.pixel_bytes, end, shape_.border_bytes);
  }
}

void RowWindow::push() {
  std::byte* row = next();
  if (has_narrow_borders_) {
    std::byte* end = row + shape_.row_bytes;
    std::memset(row - kNarrowBorder, static_cast<int>(row[0]), kNarrowBorder);
    std::memset(end, static_cast<int>(end[-1]), kNarrowBorder);
  } else if (shape_.border_bytes != 0) {
    fill_borders(row);
  }
  if (++slot_ == slots_) slot_ = 0;
  if (empty_) {
    std::fill_n(rows_, shape_.rows, row);
    newest_ = shape_.rows - 1;
    empty_ = false;
  } else {
    append(row);
  }
}

void RowWindow::append(const std::byte* row) {
  if (++newest_ == 2 * shape_.rows) {
    std::copy_n(rows_ + shape_.rows + 1, shape_.rows - 1, rows_);
    newest_ = shape_.rows - 1;
  }
  rows_[newest_] = row;
}

}  // namespace acutance
