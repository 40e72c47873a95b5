#include "core/workers.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#include <signal.h>  // NOLINT(modernize-deprecated-headers): POSIX, not <csignal>
#endif
#ifdef __linux__
#include <sched.h>
#endif

namespace acutance {
namespace {

using Task = void (*)(void*, int);

class Pool {
 public:
  // False, with nothing done, while the pool serves another caller.
  bool try_run(int count, int threads, Task task, void* context) {
    std::unique_lock lock(mutex_);
    if (task_ != nullptr) return false;
    hire(std::min(threads, kMaxThreads) - 1);
    keep_workers_off_this_core();
    task_ = task;
    context_ = context;
    count_ = count;
    next_ = 0;
    unfinished_ = count;
    places_ = threads - 1;
    for (int i = 1; i < threads; ++i) posted_.notify_one();

    work(lock);
    if (unfinished_ != 0) {
      // The others finish at about the same time, and waking from sleep can take longer than a
      // whole band.
      lock.unlock();
      for (int i = 0; i < kYieldsBeforeSleep && unfinished_ != 0; ++i) std::this_thread::yield();
      lock.lock();
      finished_.wait(lock, [this] { return unfinished_ == 0; });
    }
    task_ = nullptr;
    return true;
  }

 private:
  static constexpr int kYieldsBeforeSleep = 500;

  void hire(int wanted) {
    try {
      for (; hired_ < wanted; ++hired_) {
        workers_[hired_] = std::thread([this] { serve(); });
        avoided_core_ = -1;
      }
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
      // At the system's limit on threads, the ones that exist share the work.
    }
  }

  // In a virtual machine Linux takes a sleeping core for a busy one, and queues the woken worker
  // behind the caller. With frames that come 16 ms apart, threads would then gain nothing.
  void keep_workers_off_this_core() {
#if defined(__linux__) && !defined(__ANDROID__)
    const int core = sched_getcpu();
    cpu_set_t others;
    if (core < 0 || core == avoided_core_ || sched_getaffinity(0, sizeof others, &others) != 0)
      return;
    avoided_core_ = core;
    if (CPU_COUNT(&others) > 1) CPU_CLR(core, &others);
    for (int i = 0; i < hired_; ++i) {
      pthread_setaffinity_np(workers_[i].native_handle(), sizeof others, &others);
    }
#endif
  }

  [[noreturn]] void serve() {
#ifndef _WIN32
    // A signal such as Ctrl-C must reach the program's own threads, and interrupt their waits.
    sigset_t asynchronous;
    sigfillset(&asynchronous);
    for (const int fault : {SIGSEGV, SIGBUS, SIGILL, SIGFPE}) sigdelset(&asynchronous, fault);
    pthread_sigmask(SIG_BLOCK, &asynchronous, nullptr);
#endif
    std::unique_lock lock(mutex_);
    for (;;) {
      posted_.wait(lock, [this] { return next_ < count_ && places_ > 0; });
      --places_;
      work(lock);
    }
  }

  void work(std::unique_lock<std::mutex>& lock) {
    while (next_ < count_) {
      const int index = next_++;
      lock.unlock();
      task_(context_, index);
      lock.lock();
      if (--unfinished_ == 0) finished_.notify_one();
    }
  }

  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  Task task_ = nullptr;
  void* context_ = nullptr;
  int count_ = 0;
  int next_ = 0;
  std::atomic<int> unfinished_{0};
  int places_ = 0;  // for further workers on this call
  std::thread workers_[kMaxThreads];
  int hired_ = 0;
  int avoided_core_ = -1;
};

// Never destroyed: its threads sleep until the process ends.
std::atomic<Pool*> current_pool{nullptr};

#ifndef _WIN32
// A forked child has none of the threads, and may have the mutex locked: it starts a new pool.
[[maybe_unused]] const int fork_handler =
    pthread_atfork(nullptr, nullptr, [] { current_pool = nullptr; });
#endif

Pool& pool() {
  Pool* existing = current_pool;
  if (existing != nullptr) return *existing;
  auto fresh = std::make_unique<Pool>();
  return current_pool.compare_exchange_strong(existing, fresh.get()) ? *fresh.release() : *existing;
}

}  // namespace

int usable_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

void run_in_parallel(int count, int threads, Task task, void* context) {
  if (threads > 1 && pool().try_run(count, threads, task, context)) return;
  for (int i = 0; i < count; ++i) task(context, i);
}

}  // namespace acutance
