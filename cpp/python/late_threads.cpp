#include "python/late_threads.h"

#include <Python.h>

#include <chrono>
#include <csignal>
#include <exception>
#include <thread>

namespace acutance {
namespace {

std::thread::id finalising;

void park_if_late() {
  if (Py_IsInitialized() != 0 || std::this_thread::get_id() == finalising) return;
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace

void park_late_threads() {
  finalising = std::this_thread::get_id();
  static const std::terminate_handler previous = std::get_terminate();
  std::set_terminate([] {
    park_if_late();
    previous();
  });
  // OpenCV swallows the unwinding, which glibc answers by aborting at once. When this handler
  // returns, an abort goes ahead.
  // NOLINTNEXTLINE(bugprone-signal-handler): it reads two variables and sleeps
  static_cast<void>(std::signal(SIGABRT, [](int) { park_if_late(); }));
}

}  // namespace acutance
