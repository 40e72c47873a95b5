#include "core/format.h"

namespace acutance {

bool operator==(const Format& a, const Format& b) {
  return a.width == b.width && a.height == b.height && a.layout == b.layout &&
         a.channels == b.channels && a.sample == b.sample && peak_of(a) == peak_of(b) &&
         a.range == b.range;
}

bool is_valid(const Format& format) {
  const bool is_packed = format.layout == Layout::yuyv || format.layout == Layout::uyvy;
  return format.width >= 1 && format.width <= kMaxSide && format.height >= 1 &&
         format.height <= kMaxSide && format.layout <= Layout::i444 &&
         format.channels <= Channels::all && format.sample <= Sample::f64 &&
         format.range <= Range::limited &&
         (format.sample != Sample::u16 || (format.bits >= 8 && format.bits <= 16)) &&
         (!is_packed || format.width % 2 == 0);
}

std::size_t bytes_of(Sample sample) {
  constexpr std::size_t kBytes[] = {1, 2, 4, 8};
  return kBytes[static_cast<int>(sample)];
}

int peak_of(const Format& format) {
  if (format.sample == Sample::u8) return 255;
  if (format.sample == Sample::u16) return (1 << format.bits) - 1;
  return 1;
}

}  // namespace acutance
