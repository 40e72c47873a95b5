// A pool of threads.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <thread>

namespace acutance {

inline constexpr int kMaxThreads = 256;

// The cores that this process may run on, or fewer under a container's quota.
int usable_cores();

// It starts threads as calls first need them, and ends them when it is destroyed.
class Workers {
 public:
  using Task = void (*)(void* work, std::int32_t index);

  Workers() = default;
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  // Never destroyed, and made anew in a forked child.
  static Workers& of_the_process();

  // Calls task(work, i) for each i below `count`, on up to `threads` threads, the caller's among
  // them. Whatever no worker takes, the caller does: so the call also works when the pool is busy
  // with another caller, and when no thread can be started.
  void run(int threads, int count, Task task, void* work);
  // The same, as the C API calls it.
  static void run_on(void* workers, std::int32_t threads, std::int32_t count, Task task,
                     void* work) {
    static_cast<Workers*>(workers)->run(threads, count, task, work);
  }

 private:
  bool try_run(int threads, int count, Task task, void* work);
  void hire(int wanted);
  void keep_off_this_core();
  void serve();
  void take_tasks(std::unique_lock<std::mutex>& lock);

  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  Task task_ = nullptr;
  void* work_ = nullptr;
  int count_ = 0;
  int next_ = 0;
  std::atomic<int> unfinished_{0};
  int places_ = 0;  // for further workers on this call
  bool is_ending_ = false;
  std::thread threads_[kMaxThreads];
  int hired_ = 0;
  [[maybe_unused]] int avoided_core_ = -1;
};

}  // namespace acutance
