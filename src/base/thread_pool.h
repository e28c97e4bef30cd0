// Nested parallel loops that can be interrupted.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace causalit {

// A pool lives for one call from R, so no thread survives into a fork. Callers
// cut their work into tasks without regard to the thread count, which keeps
// results independent of it.
class ThreadPool {
 public:
  // Called now and then, on the constructing thread only, with the share of the
  // work reported done. It stops all work by throwing.
  using Poll = std::function<void(double)>;

  ThreadPool(int threads, Poll poll);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  // Runs task(0), ..., task(count - 1). `work` is their rough total in
  // arithmetic operations; a small loop is not worth handing to another thread.
  // The first exception stops every loop.
  template <class Task>
  void for_each(int count, double work, const Task& task) {
    if (work < kWorthSharing) {
      for (int i = 0; i < count; ++i) task(i);
    } else {
      run(count, task);
    }
  }

  // Throws if the work has been stopped. Long serial loops call it.
  void checkpoint();

  void report_progress(double share);

 private:
  static constexpr double kWorthSharing = 1e5;

  struct Loop {
    const std::function<void(int)>& task;
    int count;
    int depth;
    int started = 0;
    int finished = 0;
  };
  using Lock = std::unique_lock<std::mutex>;

  void run(int count, const std::function<void(int)>& task);
  void serve();
  Loop* open_loop(int min_depth) const;
  void run_one(Loop& loop, Lock& lock);
  void wait_for_change(Lock& lock);
  void announce_change();
  template <class Action>
  void record_failure(const Action& action);

  const int threads_;
  const Poll poll_;
  const std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point last_poll_ =
      std::chrono::steady_clock::now();
  std::atomic<std::int64_t> progress_{0};
  std::atomic<std::uint64_t> changes_{0};
  std::atomic<bool> stopped_{false};

  std::mutex mutex_;  // Guards everything below.
  std::condition_variable changed_;
  std::vector<Loop*> loops_;
  std::vector<std::thread> workers_;
  std::exception_ptr failure_;
  bool closing_ = false;
};

}  // namespace causalit
