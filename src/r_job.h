// One call from R into the core.
#pragma once

#include <Rcpp.h>

#include <chrono>

#include "base/thread_pool.h"

namespace causalit {

// A thread pool that listens for Ctrl-C and, if asked, shows progress once the
// work is slow.
class Job {
 public:
  Job(const Rcpp::List& control, const char* label)
      : label_(Rcpp::as<bool>(control["progress"]) ? label : nullptr),
        pool_(Rcpp::as<int>(control["threads"]),
              [this](double share) { poll(share); }) {}
  // For quiet work on one thread.
  Job() : label_(nullptr), pool_(1, [this](double share) { poll(share); }) {}
  ~Job() {
    if (shown_) REprintf("\r%60s\r", "");
  }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  ThreadPool& pool() { return pool_; }

 private:
  void poll(double share) {
    // Unlike Rcpp's own check, this lets R's condition through as it is: an
    // expired time limit is an error, and not an interrupt.
    Rcpp::unwindProtect([] {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    const std::chrono::duration<double> elapsed =
        std::chrono::steady_clock::now() - start_;
    if (label_ == nullptr || elapsed.count() < 1) return;
    shown_ = true;
    REprintf("\r%s: %3.0f%% (%.0f s)", label_, 100 * share, elapsed.count());
  }

  const char* label_;
  std::chrono::steady_clock::time_point start_ =
      std::chrono::steady_clock::now();
  bool shown_ = false;
  ThreadPool pool_;
};

}  // namespace causalit
