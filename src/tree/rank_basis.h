// A few smooth terms for each binned variable, kept as tables by bin.
#pragma once

#include <vector>

#include "learners/binned_table.h"

namespace causalit {

// A variable's terms have mean 0 and variance 1, and are uncorrelated. A number
// has its line first, then its bend, and one more if it has missing values. A
// factor has a term for each common level. Column 0 is the intercept.
class RankBasis {
 public:
  // `table` must outlive this. `curves` is by variable: the most terms that its
  // values may have, if they are ordered.
  RankBasis(const BinnedTable& table, const std::vector<int>& curves);

  Index width() const { return first_column_.back(); }
  Range columns_of(int variable) const {
    return {first_column_[variable], terms_[variable].cols()};
  }
  // The largest size of a column's values.
  double reach(Index column) const;

  Vector column(Index column) const;
  // These two cover the columns of so many leading variables.
  Vector times(const Vector& coefficients, int variables) const;
  Vector sums(const Vector& values, int variables, bool squared = false) const;
  Matrix cross_product(const Vector& weights) const;

 private:
  void fill(Index column, Range rows, double* out) const;

  const BinnedTable& table_;
  Index size_;
  std::vector<Matrix> terms_;  // By variable, with a row for each bin.
  std::vector<Index> first_column_ = {1};
  std::vector<int> variable_of_ = {-1};
};

}  // namespace causalit
