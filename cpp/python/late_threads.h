#pragma once

namespace acutance {

// Before 3.14, a finalising Python ends a daemon thread that asks for the GIL by unwinding its
// stack. Through C++ frames, ours or OpenCV's, that aborts the process. This makes such a thread
// wait for the exit instead, as 3.14 does. Call it from the thread that is about to finalise.
void park_late_threads();

}  // namespace acutance
