// The effect of the study's contrast in each of some groups of rows, with its
// variance.
#pragma once

#include <optional>
#include <vector>

#include "estimators/node_effect.h"
#include "study/grouped_rows.h"

namespace causalit {

// Doubly robust scores and their weights, by row of the study.
struct RowScores {
  explicit RowScores(const Study& study);
  // Those of the models' sample.
  void record(const NodeModels& models);

  ByArm arms;
  Vector population;
  Vector balancing;
};

// Each row's influence on one effect, and the part of it that is owed to which
// arm the row got.
struct RowInfluences {
  Rows rows;
  Vector whole;
  Vector by_treatment;
};

struct EffectDetails {
  // Between the cells' effects, which are correlated where they share the
  // root's fit or a cluster.
  Matrix covariance;
  std::vector<RowInfluences> influences;  // For every group.
  // By row of the study, under the models in use in the row's cell: its chance
  // of each arm before clipping, a score whose weighted mean over the cell is
  // its effect, and, if the estimator has both models, its scores by arm.
  ByArm chances;
  Vector score;
  RowScores scores;
};

struct GroupEffects {
  std::vector<NodeEffect> groups;
  RootModels roots;
  std::optional<EffectDetails> details;
};

struct EffectOptions {
  // These two are as in Reporting.
  bool safeguards = true;
  std::vector<Variable> covariates;
  bool details = false;
  bool falls_back = true;  // Whether the root's model may replace a group's.
  const double* time = nullptr;  // As in Reporting.
  bool of_odds = false;          // Likewise.
};

// `rows` are those of all the groups.
GroupEffects estimate_effects(const GroupedRows& groups, const Study& study,
                              const Rows& rows, const EffectOptions& options,
                              ThreadPool& pool);

}  // namespace causalit
