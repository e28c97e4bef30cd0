// Predicts each row from a model that never saw it.
#pragma once

#include "base/thread_pool.h"
#include "learners/folded_rows.h"

namespace causalit {

struct CrossFitted {
  ByArm mean;  // By row of the study; missing outside the rows asked for.
  bool doubtful = false;
};

// If the study has a design for the role, the model is that GLM; otherwise it
// is the additive learner on the study's variables.
CrossFitted crossfit(const FoldedRows& folded, Role role, int most_knots,
                     ThreadPool& pool);

}  // namespace causalit
