// The cross-fitted regressions behind unknown outcomes: of who is observed, of
// the outcomes that were, and of hazards.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "learners/training_set.h"
#include "study/study.h"

namespace causalit {

struct Regression {
  std::vector<Variable> variables;
  Rows rows;  // Without repeats. Everything below is by position in these.
  // A row of weight 0 is predicted, but nothing is learnt from it.
  LearningTask task;
  std::vector<int> fold;  // From 0.
  // A ridge regression on the variables as they are, not the boosted learner.
  bool linear = false;
};

// The means under each arm; 0 in a fold that has no rows to learn from.
ByArm crossfit_regression(const Regression& regression, ThreadPool& pool);

}  // namespace causalit
