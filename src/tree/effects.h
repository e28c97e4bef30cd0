// The effect of the study's contrast in each node of a fixed tree, with its
// variance.
#pragma once

#include <vector>

#include "estimators/node_effect.h"
#include "tree/tree.h"

namespace causalit {

struct TreeEffects {
  std::vector<NodeEffect> nodes;
  RootModels roots;
  // Between the leaves' effects, which are correlated where they share the
  // root's fit or a cluster.
  Matrix leaf_covariance;
  // By row of the study, under the models in use in the row's leaf: its
  // chance of each arm before clipping, and a score whose weighted mean over
  // the leaf is its effect.
  ByArm leaf_chances;
  Vector leaf_score;
};

struct EffectOptions {
  // These two are as in Reporting.
  bool safeguards = true;
  std::vector<Variable> covariates;
  bool details = false;    // Whether to fill in the leaf_ members.
  bool falls_back = true;  // Whether the root's model may replace a node's.
};

TreeEffects estimate_effects(const Tree& tree, const Study& study,
                             const Rows& rows, const EffectOptions& options,
                             ThreadPool& pool);

}  // namespace causalit
