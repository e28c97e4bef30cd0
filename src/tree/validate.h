// Recomputes every split's statistic on rows that took no part in growing.
#pragma once

#include "tree/comparison.h"
#include "tree/tree.h"

namespace causalit {

// Sets each split's validation_statistic, for the comparison that chose it. It
// is missing where a child has fewer than `minarm` of these rows in an arm.
// Returns whether the rows were too few to fit some model even at the root.
bool validate(Tree& tree, const Comparisons& comparisons, const Rows& rows,
              int minarm, ThreadPool& pool);

}  // namespace causalit
