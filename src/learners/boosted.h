// The default learner: an additive model, then screened products, then boosted
// trees. Each stage starts from the one before, and adds nothing that the data
// do not support.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "learners/folded_rows.h"
#include "learners/training_set.h"

namespace causalit {

struct BoostedLimits {
  int products = 24;
  int trees = 300;
};

// Learns from the table's positions in `training`, and returns the means under
// each arm at those in `wanted`. It runs on the calling thread, and reports
// `progress` in all.
ByArm fit_boosted(const BinnedTable& table, const LearningTask& task,
                  const Rows& training, const Rows& wanted,
                  BoostedLimits limits, double progress, ThreadPool& pool);

// Cross-fits each role that has limits, as crossfit() does one, and averages
// over the draws of the folds.
std::array<ByArm, 2> crossfit_boosted(
    const FoldedRows& folded,
    const std::array<std::optional<BoostedLimits>, 2>& roles, ThreadPool& pool);

}  // namespace causalit
