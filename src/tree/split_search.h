// Finds the best split of a node on one variable.
#pragma once

#include "estimators/scored_node.h"
#include "tree/tree.h"

namespace causalit {

// Is shown every split that a search would try. That search then finds none.
class SplitWatcher {
 public:
  virtual ~SplitWatcher() = default;

  virtual void tried(const Cuts& cuts) = 0;
  // As for SplitScorer::best_subset().
  virtual void tried(const std::vector<int>& group_of, int groups,
                     const std::vector<Subset>& subsets) = 0;
};

struct SplitRules {
  int minbucket = 1;
  int minarm = 1;
  bool with_p_values = false;
  SplitWatcher* watcher = nullptr;
};

struct Candidate {
  Split split;  // Its `variable` is left for the caller to set.
  double statistic = 0;
  double log_p_value = 0;
};

// `order` lists the node's rows by value, the missing ones last.
Candidate best_ordered_split(const ScoredNode& node, const Variable& variable,
                             const Entry* order, const SplitRules& rules);

Candidate best_factor_split(const ScoredNode& node, const Variable& variable,
                            const SplitRules& rules);

}  // namespace causalit
