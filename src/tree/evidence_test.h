// The test that split one node on all shapes of evidence, and how far an
// estimate below that node could move before it would have come out otherwise.
#pragma once

#include <vector>

#include "estimators/truncated_normal.h"
#include "tree/repeated_search.h"

namespace causalit {

// What each statistic of one comparison gains when an estimate is a standard
// error higher. Every matrix has a column for each estimate.
struct SearchSlopes {
  const RepeatedSearch* search;
  std::vector<Matrix> cuts;  // By variable.
  Matrix trends;
};

// The split that was made. It stands for its variable's other splits in its
// comparison, as in NodeTest.
struct ChosenCut {
  const RepeatedSearch* search;
  int variable;
  double statistic;
  double slope;
};

// Narrows the limits of one estimate to where the node's p-value stays under a
// threshold, and the chosen variable has more evidence than any that
// `is_rival`.
void keep_evidence(const std::vector<SearchSlopes>& slopes, Index estimate,
                   const ChosenCut& chosen, const std::vector<bool>& is_rival,
                   double log_threshold, SearchLimits& limits);

}  // namespace causalit
