// The default learner's propensities: each row's chance of every arm.
#pragma once

#include "learners/boosted.h"

namespace causalit {

// As fit_boosted(), for a binomial task whose response is the arm. Each row of
// the result sums to 1.
//
// Several arms share a multinomial logit, with a boosted model for each. Given
// the others, an arm's model is a logistic one with an offset, so they are
// fitted in turn.
ByArm fit_chances(const BinnedTable& table, const LearningTask& task,
                  const Rows& training, const Rows& wanted,
                  BoostedLimits limits, double progress, ThreadPool& pool);

}  // namespace causalit
