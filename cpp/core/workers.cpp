#include "core/workers.h"

#include <algorithm>
#include <memory>
#include <system_error>

#include "core/quota.h"

#ifndef _WIN32
#include <pthread.h>
#include <signal.h>  // NOLINT(modernize-deprecated-headers): POSIX, not <csignal>
#endif
#ifdef __linux__
#include <sched.h>
#endif

namespace acutance {
namespace {

std::atomic<Workers*> process_workers{nullptr};

#ifndef _WIN32
// A forked child has none of the threads, and may have the mutex locked: it starts a new pool.
[[maybe_unused]] const int fork_handler =
    pthread_atfork(nullptr, nullptr, [] { process_workers = nullptr; });
#endif

}  // namespace

int usable_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    static const std::int64_t quota = cpu_quota();  // reading it takes longer than a small frame
    const int cores = CPU_COUNT(&allowed);
    return quota > 0 && quota < cores ? static_cast<int>(quota) : cores;
  }
#endif
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

Workers& Workers::of_the_process() {
  Workers* existing = process_workers;
  if (existing != nullptr) return *existing;
  auto fresh = std::make_unique<Workers>();
  return process_workers.compare_exchange_strong(existing, fresh.get()) ? *fresh.release()
                                                                        : *existing;
}

Workers::~Workers() {
  {
    const std::scoped_lock lock(mutex_);
    is_ending_ = true;
  }
  posted_.notify_all();
  for (int i = 0; i < hired_; ++i) threads_[i].join();
}

void Workers::run(int threads, int count, Task task, void* work) {
  if (threads > 1 && try_run(threads, count, task, work)) return;
  for (int i = 0; i < count; ++i) task(work, i);
}

// False, with nothing done, while the pool serves another caller.
bool Workers::try_run(int threads, int count, Task task, void* work) {
  constexpr int kYieldsBeforeSleep = 500;

  std::unique_lock lock(mutex_);
  if (task_ != nullptr) return false;
  hire(std::min(threads, kMaxThreads) - 1);
  keep_off_this_core();
  task_ = task;
  work_ = work;
  count_ = count;
  next_ = 0;
  unfinished_ = count;
  places_ = threads - 1;
  for (int i = 1; i < threads; ++i) posted_.notify_one();

  take_tasks(lock);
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

void Workers::hire(int wanted) {
  try {
    for (; hired_ < wanted; ++hired_) {
      threads_[hired_] = std::thread([this] { serve(); });
      avoided_core_ = -1;
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
    // At the system's limit on threads, the ones that exist share the work.
  }
}

// In a virtual machine Linux takes a sleeping core for a busy one, and queues the woken worker
// behind the caller. With frames that come 16 ms apart, threads would then gain nothing.
void Workers::keep_off_this_core() {
#if defined(__linux__) && !defined(__ANDROID__)
  const int core = sched_getcpu();
  cpu_set_t others;
  if (core < 0 || core == avoided_core_ || sched_getaffinity(0, sizeof others, &others) != 0)
    return;
  avoided_core_ = core;
  if (CPU_COUNT(&others) > 1) CPU_CLR(core, &others);
  for (int i = 0; i < hired_; ++i) {
    pthread_setaffinity_np(threads_[i].native_handle(), sizeof others, &others);
  }
#endif
}

void Workers::serve() {
#ifndef _WIN32
  // A signal such as Ctrl-C must reach the program's own threads, and interrupt their waits.
  sigset_t asynchronous;
  sigfillset(&asynchronous);
  for (const int fault : {SIGSEGV, SIGBUS, SIGILL, SIGFPE}) sigdelset(&asynchronous, fault);
  pthread_sigmask(SIG_BLOCK, &asynchronous, nullptr);
#endif
  std::unique_lock lock(mutex_);
  for (;;) {
    posted_.wait(lock, [this] { return is_ending_ || (next_ < count_ && places_ > 0); });
    if (is_ending_) return;
    --places_;
    take_tasks(lock);
  }
}

void Workers::take_tasks(std::unique_lock<std::mutex>& lock) {
  while (next_ < count_) {
    const int index = next_++;
    lock.unlock();
    task_(work_, index);
    lock.lock();
    if (--unfinished_ == 0) finished_.notify_one();
  }
}

}  // namespace acutance
