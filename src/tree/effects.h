// The effect in each node of a fixed tree, with its variance.
#pragma once

#include <array>
#include <vector>

#include "estimators/root_models.h"
#include "tree/tree.h"

namespace causalit {

// A node that lacks an arm keeps the missing values.
struct NodeEffect {
  std::array<Index, 2> size = {0, 0};
  std::array<double, 2> mean = {kMissing, kMissing};
  double variance = kMissing;
  std::array<bool, 2> fell_back = {false, false};
};

struct TreeEffects {
  std::vector<NodeEffect> nodes;
  RootModels roots;
  // Between the leaves' effects, which are correlated where they share the
  // root's fit.
  Matrix leaf_covariance;
  // By row of the study: the propensity in use in the row's leaf, before
  // clipping.
  Vector leaf_propensity;
};

// `with_details` adds leaf_covariance and leaf_propensity.
TreeEffects estimate_effects(const Tree& tree, const Study& study,
                             const Rows& rows, bool with_details,
                             ThreadPool& pool);

}  // namespace causalit
