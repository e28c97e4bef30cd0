// Grows the maximal tree.
#pragma once

#include <optional>

#include "estimators/root_models.h"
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

// `rows` has the controls first, and `roots` are the models fitted to them.
Growth grow(const Study& study, Rows rows, const RootModels& roots,
            const GrowthRules& rules, ThreadPool& pool);

}  // namespace causalit
