// A ridge-penalised GLM that chooses a penalty for each group of columns from
// the data.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "base/types.h"
#include "regression/model_matrix.h"

namespace causalit {

struct RidgeProblem {
  ModelMatrix x;  // The intercept, then the groups.
  std::vector<Index> group_sizes;
  Family family;
  // Whether every column appears again times (A - 1/2).
  bool by_arm;
  // How many rows each row counts as. Null or empty means one.
  const Vector* weights = nullptr;
};

// Reads each penalty as the prior variance of its coefficients, and alternates
// Newton steps with MacKay's fixed-point update of those variances, which
// climbs the marginal likelihood. A group that the data do not support shrinks
// to nothing and leaves the system.
ByArm fit_ridge(const RidgeProblem& problem, const Vector& response,
                const Slice& rows, ThreadPool& pool);

}  // namespace causalit
