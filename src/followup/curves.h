// Each group's cumulative incidence under each arm, adjusted for confounding
// and censoring, with its variance at each time.
#pragma once

#include <vector>

#include "followup/survival.h"
#include "study/study.h"

namespace causalit {

// By row of the study, and owned by the caller.
struct WeightedGroups {
  const int* group;  // From 0.
  int count;
  // Weighs a row's predictions under every arm, and sums to 1 in a group.
  const double* target;
  // Weighs its residual under its own arm, and sums to 1 in each arm of one.
  const double* balance;
  // For a design whose variances another package computes.
  bool keep_influence;
};

// With a value for each step of the model.
struct AdjustedCurve {
  Vector risk;
  Vector variance;
  double freedom = kInfinity;  // Finite only with clusters.
  // If they are kept: the group's rows, and their influence on each value.
  Rows rows;
  Matrix influence;
};

// Each value is the mean prediction plus the arm's weighted residuals, and its
// variance takes the models as given. Without covariates that is Greenwood's.
// The curve of a group and an arm is at group * arms + arm.
std::vector<AdjustedCurve> adjusted_curves(const Study& study,
                                           const SurvivalModel& model,
                                           const WeightedGroups& groups,
                                           ThreadPool& pool);

}  // namespace causalit
