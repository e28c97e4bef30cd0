#include "base/thread_pool.h"

#include <algorithm>
#include <utility>

#include "base/interrupt.h"

namespace causalit {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kPollInterval{50};
// Waking a sleeping thread takes as long as many of our tasks, so an idle one
// spins first.
constexpr std::chrono::microseconds kSpinTime{500};
constexpr double kProgressUnits = 1e15;

struct Stopped : std::exception {};

// How many shared loops enclose the code that this thread is running.
thread_local int loop_depth = 0;
thread_local ThreadPool* serving = nullptr;

}  // namespace

void check_for_interrupt() {
  if (serving != nullptr) serving->checkpoint();
}

ThreadPool::ThreadPool(int threads, Poll poll)
    : threads_(threads), poll_(std::move(poll)) {
  serving = this;
}

ThreadPool::~ThreadPool() {
  serving = nullptr;
  {
    const Lock lock(mutex_);
    closing_ = true;
    announce_change();
  }
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::checkpoint() {
  if (stopped_) throw Stopped();
  if (std::this_thread::get_id() != owner_ ||
      Clock::now() - last_poll_ < kPollInterval)
    return;
  last_poll_ = Clock::now();
  poll_(static_cast<double>(progress_) / kProgressUnits);
  // The poll may have run code that had a pool of its own.
  serving = this;
}

void ThreadPool::report_progress(double share) {
  progress_ += static_cast<std::int64_t>(share * kProgressUnits);
}

template <class Action>
void ThreadPool::record_failure(const Action& action) {
  try {
    action();
  } catch (...) {
    const Lock lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    stopped_ = true;
  }
}

void ThreadPool::run(int count, const std::function<void(int)>& task) {
  if (threads_ == 1 || count == 1) {
    for (int i = 0; i < count; ++i) {
      checkpoint();
      task(i);
    }
    return;
  }
  Loop loop{task, count, loop_depth + 1};
  Lock lock(mutex_);
  while (static_cast<int>(workers_.size()) < threads_ - 1) {
    workers_.emplace_back([this] { serve(); });
  }
  loops_.push_back(&loop);
  announce_change();
  while (loop.finished < count) {
    // Helping only with deeper loops bounds the stack.
    Loop* next = loop.started < count ? &loop : open_loop(loop.depth + 1);
    if (next != nullptr) {
      run_one(*next, lock);
    } else {
      wait_for_change(lock);
    }
  }
  loops_.erase(std::find(loops_.begin(), loops_.end(), &loop));
  if (!stopped_) return;
  if (loop.depth == 1) std::rethrow_exception(failure_);
  throw Stopped();
}

void ThreadPool::serve() {
  serving = this;
  Lock lock(mutex_);
  while (!closing_) {
    if (Loop* loop = open_loop(0)) {
      run_one(*loop, lock);
    } else {
      wait_for_change(lock);
    }
  }
}

ThreadPool::Loop* ThreadPool::open_loop(int min_depth) const {
  const auto found =
      std::find_if(loops_.begin(), loops_.end(), [&](const Loop* loop) {
        return loop->depth >= min_depth && loop->started < loop->count;
      });
  return found == loops_.end() ? nullptr : *found;
}

void ThreadPool::run_one(Loop& loop, Lock& lock) {
  const int index = loop.started++;
  const int outer_depth = std::exchange(loop_depth, loop.depth);
  lock.unlock();
  record_failure([&] {
    checkpoint();
    loop.task(index);
  });
  lock.lock();
  loop_depth = outer_depth;
  if (++loop.finished == loop.count) announce_change();
}

void ThreadPool::wait_for_change(Lock& lock) {
  const std::uint64_t seen = changes_;
  lock.unlock();
  record_failure([this] {
    if (!stopped_) checkpoint();
  });
  const Clock::time_point start = Clock::now();
  while (changes_ == seen && Clock::now() - start < kSpinTime)
    std::this_thread::yield();
  lock.lock();
  changed_.wait_for(lock, kPollInterval, [&] { return changes_ != seen; });
}

void ThreadPool::announce_change() {
  ++changes_;
  changed_.notify_all();
}

}  // namespace causalit
