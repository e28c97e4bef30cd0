// Grows the maximal tree.
#pragma once

#include <optional>

#include "tree/comparison.h"
#include "tree/evidence.h"
#include "tree/tree.h"

namespace causalit {

struct GrowthRules {
  int minsplit = 2;
  int minbucket = 1;
  int minarm = 1;
  int maxdepth = 0;
  // If set, a node is split only where the split is significant at this level.
  std::optional<double> alpha;
  // Whether that test looks for every shape of heterogeneity, or only for cuts.
  bool every_shape = false;
};

struct Growth {
  Tree tree;
  // For a test: the root's best split on each variable, strongest first.
  std::vector<Node> root_rivals;
  Clues root_clues;  // For a test of every shape.
};

// What a node's p-value is multiplied by. Alpha is shared among nodes by their
// size, and a test of cuts alone is also Bonferroni's over the variables and
// the comparisons.
double log_multiplicity(const GrowthRules& rules, std::size_t variables,
                        std::size_t comparisons, double size, double root_size);

// Each node takes the best split of any comparison. The sizes in `rules` count
// that comparison's rows.
Growth grow(const Comparisons& comparisons, const GrowthRules& rules,
            ThreadPool& pool);

}  // namespace causalit
