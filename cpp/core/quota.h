// The limits that a container or a service manager sets, through Linux's control groups.
#pragma once

#include <cstdint>

namespace acutance {

// Each is the lowest of this process's group and of those above it, or 0 if there is none.
std::int64_t cpu_quota();     // in cores, rounded up
std::int64_t memory_quota();  // in bytes

}  // namespace acutance
