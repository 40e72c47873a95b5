#include "tests/guarded_pages.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "tests/harness.h"

namespace acutance::test {

#ifdef _WIN32

std::size_t page_size() {
  SYSTEM_INFO system;
  GetSystemInfo(&system);
  return system.dwPageSize;
}

std::byte* map_guarded(std::size_t size) {
  void* mapped = VirtualAlloc(nullptr, size + (2 * page_size()), MEM_RESERVE, PAGE_NOACCESS);
  check(mapped != nullptr, "no address space");
  std::byte* inner = static_cast<std::byte*>(mapped) + page_size();
  check(VirtualAlloc(inner, size, MEM_COMMIT, PAGE_READWRITE) != nullptr, "no memory");
  return inner;
}

void unmap_guarded(std::byte* inner, std::size_t /*size*/) {
  VirtualFree(inner - page_size(), 0, MEM_RELEASE);
}

#else

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

std::byte* map_guarded(std::size_t size) {
  void* mapped =
      mmap(nullptr, size + (2 * page_size()), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  check(mapped != MAP_FAILED, "mmap failed");
  std::byte* inner = static_cast<std::byte*>(mapped) + page_size();
  check(mprotect(inner, size, PROT_READ | PROT_WRITE) == 0, "mprotect failed");
  return inner;
}

void unmap_guarded(std::byte* inner, std::size_t size) {
  munmap(inner - page_size(), size + (2 * page_size()));
}

#endif

}  // namespace acutance::test
