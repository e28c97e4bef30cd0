// The test that split one node, and how far an estimate below that node could
// move before the test would have come out otherwise.
#pragma once

#include "estimators/truncated_normal.h"
#include "tree/tried_splits.h"

namespace causalit {

// Each method changes the `limits` of one estimate. Slopes are the statistics'
// covariances with it, and so their gains when it is a standard error higher.
class NodeTest {
 public:
  // `variable` has the splits that were tried on the chosen variable.
  NodeTest(const TriedSplits& variable, double statistic, double slope);

  // Narrows them to where its p-value stays under a threshold ...
  void keep_significant(double log_threshold, SearchLimits& limits) const;
  // ... and under that of another variable.
  void keep_ahead_of(const TriedSplits& rival,
                     const Eigen::Ref<const Vector>& slopes,
                     SearchLimits& limits) const;

  // Conditioning on the same variable's other splits would leave the estimate
  // no room at all, so the choice among them is allowed for as a bias. `luck`
  // is from TriedSplits::luck_of().
  void add_bias(double luck, SearchLimits& limits) const;

 private:
  template <class Bar>
  void keep_under(const Bar& bar, SearchLimits& limits) const;

  const TriedSplits& variable_;
  double statistic_;  // With the sign that makes it positive.
  double slope_;
};

}  // namespace causalit
