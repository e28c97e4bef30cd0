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
  int arms = 2;
};

// The arms in the order in which they are fitted. Several arms are taken as
// they first appear, so that no prediction depends on how they are numbered.
std::vector<int> fitting_order(const LearningTask& task, const Rows& positions);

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
  // The distance to a later bin, or 0 if there is none.
  double span(Index bin, Index gaps) const {
    return bin + gaps < position.size() ? position[bin + gaps] - position[bin]
                                        : 0;
  }
};

struct TrainingSet {
  TrainingSet(const BinnedTable& table, const LearningTask& task,
              Rows positions, ThreadPool& pool);

  Index size() const { return response.size(); }
  int covariates() const {
    return static_cast<int>(features.size()) - (by_arm ? 1 : 0);
  }
  // Here an arm's number is its place in the fitting order. A model without the
  // treatment has one arm.
  int arms() const { return static_cast<int>(rows_of.size()); }
  // A modifier's multiplier. Centring it keeps it apart from the main effect.
  double contrast(int modified, int arm) const {
    return (arm == modified ? 1 : 0) - arm_share[modified];
  }
  // How many times clusters inflate the variance of a sum of these values.
  double design_effect(const Vector& values) const;

  Family family;
  bool by_arm;
  std::vector<Range> rows_of;  // By arm.
  std::vector<double> arm_share;
  // The arms that have modifiers, each against the rest. Of two, one suffices.
  std::vector<int> modified_arms;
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
  std::vector<int> cluster;  // Codes from 0 to `clusters`, or empty.
  int clusters = 0;
  // A fifth of the rows, in whole clusters, judges when boosting stops.
  std::vector<bool> judges;
};

}  // namespace causalit
