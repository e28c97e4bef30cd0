// How much of an estimand's population an arm's rows cannot speak for.
#pragma once

#include <vector>

#include "estimators/tilt.h"

namespace causalit {

// Both are shares of the population in a node.
struct Gaps {
  // Unlike any of the arm's rows: less likely to get the arm, or beyond their
  // values of some covariate. The latter needs no model to be right.
  double unmatched = 0;
  double excluded = 0;  // With almost no chance of the arm.
};

// `arm_share` is the arm's share of the whole study.
Gaps find_gaps(const NodeModels& models, const TiltWeights& weights,
               const std::vector<Variable>& covariates, int arm,
               double arm_share);

}  // namespace causalit
