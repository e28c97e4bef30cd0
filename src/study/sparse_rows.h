// A matrix with few entries in each row, such as the rows' influences on the
// effects of many groups, or the terms of a factor with many levels.
#pragma once

#include <vector>

#include "study/clusters.h"

namespace causalit {

class SparseRows {
 public:
  // Entry k is at rows[k] and columns[k]. Entries in one place add up.
  SparseRows(const Rows& rows, const std::vector<int>& columns,
             const double* values, Index height, Index width);

  // X b, and X' y.
  Matrix times(const Eigen::Ref<const Matrix>& b) const;
  Matrix transposed_times(const Eigen::Ref<const Matrix>& y) const;
  // X' diag(weights) X.
  Matrix cross_product(const Eigen::Ref<const Vector>& weights) const;
  // x' A x, for each row x.
  Vector quadratic(const Eigen::Ref<const Matrix>& a) const;
  // The covariance of the columns' sums. Row i is at position i of the design.
  Matrix covariance(const Clusters& design) const;

 private:
  // Calls visit(column, value).
  template <class Visit>
  void for_entries_of(Index row, Visit visit) const {
    for (Index k = start_[row]; k < start_[row + 1]; ++k)
      visit(column_[k], value_[k]);
  }
  Matrix covariance_in(const DesignTerm& term) const;

  Index height_;
  Index width_;
  std::vector<Index> start_;
  std::vector<int> column_;
  std::vector<double> value_;
};

}  // namespace causalit
