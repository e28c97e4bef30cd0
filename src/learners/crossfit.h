// Predicts each row from a model that never saw it.
#pragma once

#include <vector>

#include "study/study.h"

namespace causalit {

struct CrossFitted {
  ByArm mean;  // By row of the study; missing outside the rows asked for.
  bool doubtful = false;
};

// fold[row] numbers each row's fold from 0. If the study has a design for the
// role, the model is that GLM; otherwise it is the additive learner on the
// study's variables.
CrossFitted crossfit(const Study& study, Role role, const Rows& rows,
                     const std::vector<int>& fold, int most_knots,
                     ThreadPool& pool);

}  // namespace causalit
