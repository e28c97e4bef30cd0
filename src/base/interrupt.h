// Lets long arithmetic be stopped without handing it a thread pool.
#pragma once

namespace causalit {

// ThreadPool::checkpoint() of the pool that this thread works for, if any.
void check_for_interrupt();

}  // namespace causalit
