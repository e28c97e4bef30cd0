// Whether the effect varies with the confounders, given the split variables.
#pragma once

#include "estimators/scored_node.h"
#include "learners/binned_table.h"
#include "tree/evidence.h"

namespace causalit {

// `table` has the node's split variables, then at least one confounder.
// `log_odds` are those of the treatment. A clue's variable counts among the
// confounders.
Clues confounder_clues(const ScoredNode& node, const BinnedTable& table,
                       int split_variables, const Vector& log_odds);

}  // namespace causalit
