// Memory with a page on either side that faults when it is touched.
#pragma once

#include <cstddef>

namespace acutance::test {

std::size_t page_size();

// `size` is a multiple of the page size.
std::byte* map_guarded(std::size_t size);
void unmap_guarded(std::byte* inner, std::size_t size);

}  // namespace acutance::test
