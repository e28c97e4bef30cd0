// A model's columns over the whole study, read in place from the caller's
// memory.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "base/types.h"
#include "regression/model_matrix.h"

namespace causalit {

class Design {
 public:
  using Columns = std::vector<const double*>;

  // `under[a]` are the columns with the treatment set to arm a, the intercept
  // left out. With `by_arm`, every column also interacts with the treatment,
  // without being stored twice.
  Design(std::vector<Columns> under, Index rows, bool intercept, bool by_arm);

  bool by_arm() const { return by_arm_; }
  Index width() const {
    return static_cast<Index>(centre_.size()) + (intercept_ ? 1 : 0);
  }
  bool has_columns_of(const Design& other) const;
  // The design of a study of those two arms alone.
  Design for_pair(ArmPair arms) const;

  // The given rows, centred and scaled so that a covariate's units cannot
  // affect a fit.
  ModelMatrix gather(const Rows& rows, ThreadPool& pool) const;

 private:
  std::vector<Columns> under_;
  std::vector<double> centre_;
  std::vector<double> scale_;
  bool intercept_;
  bool by_arm_;
};

}  // namespace causalit
