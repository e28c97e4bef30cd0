// Finds the best place to cut a sorted sequence of a node's rows.
#pragma once

#include "tree/split_search.h"

namespace causalit {

struct Cut {
  double statistic = 0;
  double log_p_value = 0;
  int present_left = 0;  // How many of the rows with a value go left.
  bool missing_goes_left = false;
};

// The last `missing` rows of `order` go together to either side, or stand alone
// on the right.
Cut best_cut(const ScoredNode& node, const Entry* order, int missing,
             const SplitRules& rules);

}  // namespace causalit
