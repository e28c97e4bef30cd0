// Trees grown on random subsamples of the scored rows, and averaged.
#pragma once

#include <cstdint>

#include "base/thread_pool.h"
#include "ensemble/effect_model.h"

namespace causalit::ensemble {

struct TreePlan {
  int trees = 1;
  int rows = 0;     // In each subsample.
  int columns = 0;  // Tried at each node.
  // The least sum of `v` in a leaf, in rows of average `v`.
  double leaf_rows = 1;
  // A node with this many rows moves half way from its parent's effect to its
  // own.
  double shrinking_rows = 1;
  // With a level, a split must pass the test of `selection = "test"`, and every
  // cut is tried. With none, only a random few are.
  double alpha = 0;
};

// Fits `residual`, which stands in for the rows' own.
EffectModel average_trees(const ScoredRows& rows, const Values& residual,
                          const TreePlan& plan, std::uint32_t seed,
                          ThreadPool& pool);

}  // namespace causalit::ensemble
