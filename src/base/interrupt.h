// Lets long arithmetic be stopped without handing it a thread pool.
#pragma once

#include <cstddef>

namespace causalit {

// ThreadPool::checkpoint() of the pool that this thread works for, if any.
void check_for_interrupt();

// For a step of matrix algebra, which is slow only with many columns.
inline void check_if_wide(std::ptrdiff_t columns) {
  constexpr std::ptrdiff_t kWide = 64;
  if (columns >= kWide) check_for_interrupt();
}

}  // namespace causalit
