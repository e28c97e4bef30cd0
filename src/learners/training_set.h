// The rows from which one model of the boosted learner learns.
#pragma once

#include <vector>

#include "learners/binned_table.h"

namespace causalit {

// What to learn. Each vector is by position in a binned table.
struct LearningTask {
  Family family = Family::gaussian;
  Vector response;
  // Sampling weights on any scale, or empty.
  Vector weight;
  // Codes from 0, or empty.
  std::vector<int> cluster;
  std::vector<int> arm;
  // Whether the treatment is a predictor.
  bool by_arm = false;
};

// A binned covariate, as the training rows show it.
struct Feature : BinnedColumn {
  Vector share;     // Of the rows, in each bin.
  Vector position;  // Of each bin on the axis along which trends run.
  bool has_long_tail = false;
  Range seen;        // From the first bin with rows to the last.
  Index median = 0;  // Its bin, but never the last of several.
  // From 0 if it varies freely within clusters, to 1 if it is constant in each.
  double clustering = 0;
  // A sparse feature lists the rows outside its commonest bin.
  bool sparse = false;
  Index commonest = 0;
  Rows uncommon;

  bool varies() const { return share[commonest] < 1; }
};

struct TrainingSet {
  TrainingSet(const BinnedTable& table, const LearningTask& task,
              Rows positions, ThreadPool& pool);

  Index size() const { return response.size(); }
  int covariates() const {
    return static_cast<int>(features.size()) - (by_arm ? 1 : 0);
  }
  // The rows of an arm. A model without the treatment has only controls.
  Range rows_of(int arm) const {
    return arm == kControl ? Range{0, controls}
                           : Range{controls, size() - controls};
  }
  // How many times clusters inflate the variance of a sum of these values.
  double design_effect(const Vector& values) const;

  Family family;
  bool by_arm;
  Index controls;
  // The covariates, and with `by_arm` the treatment last.
  std::vector<Feature> features;
  // A gaussian response is standardised: the outcome is origin + unit * it.
  Vector response;
  double origin = 0;
  double unit = 1;
  // The limits of a prediction, on the outcome's scale.
  double lowest = 0;
  double highest = 0;
  Vector weight;  // They sum to the effective number of rows.
  bool is_weighted = false;
  double treated_share = 0;
  std::vector<int> cluster;  // Codes from 0 to `clusters`, or empty.
  int clusters = 0;
  // A fifth of the rows, in whole clusters, judges when boosting stops.
  std::vector<bool> judges;
};

// The treatment as a column, with `controls` rows first.
BinnedColumn arm_column(Index controls, Index size);

}  // namespace causalit
