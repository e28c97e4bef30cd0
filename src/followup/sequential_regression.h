// The backward regressions behind the sequentially doubly robust
// pseudo-outcome.
#pragma once

#include <vector>

#include "followup/visit_learner.h"

namespace causalit {

constexpr double kProgressOfOutcomes = 0.7;

// By person: the outcomes of `people`, and 0 for the lost and for all others.
Vector known_outcomes(const Visits& visits, const Rows& people);

// Takes a person's pseudo-outcome from just after a step to just before it.
inline void step_back(const Step& step, double expected, double inverse_chance,
                      Vector& outcome) {
  double& value = outcome[step.person];
  value = expected + (step.stayed ? inverse_chance * (value - expected) : 0);
}

// At each step, the cross-fitted mean outcome of those who stay to the end. It
// is the regression of the pseudo-outcome just after the step.
Vector expected_outcomes(const Visits& visits, const Rows& people,
                         const std::vector<Step>& steps,
                         const VisitLearner& learner,
                         const Vector& inverse_chance);

}  // namespace causalit
