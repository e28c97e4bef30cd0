// Grows the maximal tree.
#pragma once

#include <optional>

#include "tree/comparison.h"
#include "tree/tree.h"

namespace causalit {

struct GrowthRules {
  int minsplit = 2;
  int minbucket = 1;
  int minarm = 1;
  int maxdepth = 0;
  // If set, a node is split only where the split is significant at this level.
  std::optional<double> alpha;
};

struct Growth {
  Tree tree;
  // For a test: the root's best split on each variable, strongest first.
  std::vector<Node> root_rivals;
};

// Each node takes the best split of any comparison. The sizes in `rules` count
// that comparison's rows.
Growth grow(const Comparisons& comparisons, const GrowthRules& rules,
            ThreadPool& pool);

}  // namespace causalit
