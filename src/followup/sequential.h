// The sequentially doubly robust pseudo-outcome. Going backward over a person's
// steps from the outcome Y,
//
//   Y <- Q + R (Y - Q) / p
//
// where R marks those who stayed, p is its chance, and Q is the regression of Y
// on the history among them. Its mean is right if, at each step, p or Q is.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "followup/visit_learner.h"

namespace causalit {

class SequentialModel {
 public:
  // Fits the chances of staying. `people` has no repeats, and `fold` is by
  // person. The product of a person's inverse chances stops at `weight_limit`,
  // or higher where even the arm's usual weight comes near that.
  SequentialModel(const Visits& visits, Rows people, std::vector<int> fold,
                  double weight_limit, ThreadPool& pool);
  // The learner points into this.
  SequentialModel(const SequentialModel&) = delete;
  SequentialModel& operator=(const SequentialModel&) = delete;

  // These are by person, and 0 for those who were not asked for.
  Vector pseudo_outcomes() const;
  // The chance of passing all of one's own steps, before any limit.
  const Vector& chance() const { return chance_; }
  // The weight gathered by each of some increasing times.
  Matrix weights_at(const std::vector<double>& times) const;

 private:
  void fit_chances(Loss loss);
  void limit_weights();

  const Visits& visits_;
  Rows people_;
  std::vector<int> fold_;
  std::vector<Step> steps_;
  VisitLearner learner_;
  double weight_limit_;
  Vector inverse_chance_;  // By step.
  Vector chance_;
};

}  // namespace causalit
