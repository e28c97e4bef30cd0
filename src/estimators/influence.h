// Variances come from stacking the effect's estimating equation on its model's.
// A row's influence on a node's effect has two parts:
//   local:  for the node's rows, their own, plus their pull on the node's own
//   fit; shared: for all rows, where the node uses the root's fit, loading' (x
//   * residual).
#pragma once

#include <array>

#include "estimators/arm_mean.h"
#include "study/clusters.h"

namespace causalit {

struct Influence {
  Influence() = default;
  // The effect moves by slopes[a] with the mean of arm a. `clusters` is null if
  // rows are independent.
  Influence(NodeModels& models, const RootModels& roots,
            const std::array<ArmMean, 2>& arms,
            const std::array<double, 2>& slopes, const Clusters* clusters);

  double variance() const;
  // With a node that has none of this one's rows.
  double covariance(const Influence& other) const;

  // Of each of the node's rows, with its pull on whichever fit is in use.
  Vector by_row;
  Vector by_treatment;  // The part of that which its weighted residual gives.

 private:
  void add_model(NodeModels& models, const RootModels& roots,
                 const Vector& weighted_residuals, Vector& local);
  double shared_covariance(const Influence& other) const;

  double local_variance_ = kMissing;
  ByArm loading_;  // Empty if there is no shared part.
  ByArm spread_;   // The root's meat times the loading.
  // The sum of local influence * x * root residual; empty if nothing can be
  // shared.
  ByArm overlap_;
  DesignTotals totals_;  // Of the local influence; empty without clusters.
};

}  // namespace causalit
