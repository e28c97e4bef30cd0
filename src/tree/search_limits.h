// For a tree that was grown by test: how far each node's effect could have
// moved, and the node still have been found.
#pragma once

#include <vector>

#include "estimators/truncated_normal.h"
#include "tree/grow.h"

namespace causalit {

// `rows`, `comparisons` and `rules` must be those that grew the tree. The
// result is by node and then by pair.
std::vector<std::vector<SearchLimits>> search_limits(
    const Tree& tree, const Study& study, const Rows& rows,
    const Comparisons& comparisons, const GrowthRules& rules,
    const std::vector<ArmPair>& pairs, ThreadPool& pool);

}  // namespace causalit
