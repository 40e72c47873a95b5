// The process's pool of threads.
#pragma once

namespace acutance {

inline constexpr int kMaxThreads = 256;

// The cores that this process may run on.
int usable_cores();

// Calls task(context, i) for each i below `count`, on up to `threads` threads, the caller's among
// them. Whatever no worker takes, the caller does: so the call also works when the pool is busy
// with another caller, when no thread can be started, and in a forked child.
void run_in_parallel(int count, int threads, void (*task)(void* context, int index), void* context);

}  // namespace acutance
