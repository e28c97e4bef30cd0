// A Cholesky factorisation that drops aliased columns as glm() does: the later
// column goes. Eigen's versions either refuse a singular matrix or pivot by
// size.
#pragma once

#include <vector>

#include "base/types.h"

namespace causalit {

class Cholesky {
 public:
  // Reads the upper triangle of a positive semi-definite matrix. Zeros at the
  // top of a column cost nothing, so a block-diagonal matrix costs what its
  // blocks do.
  void factor(const Matrix& matrix);

  Index size() const { return upper_.cols(); }
  Index rank() const { return rank_; }
  bool kept(Index column) const { return inverse_pivot_[column] > 0; }

  // U, with U'U = the matrix and a zero row for each dropped column.
  const Matrix& upper() const { return upper_; }

  // These work in place and give dropped columns zero.
  void solve(double* values) const;
  void solve_lower(double* values, Index from = 0) const;
  void solve_upper(double* values, Index size) const;

  Vector inverse_diagonal() const;

 private:
  bool is_rounding_error(const Matrix& matrix, Index column,
                         double pivot) const;

  Matrix upper_;
  Vector inverse_pivot_;
  std::vector<Index> first_nonzero_;
  Index rank_ = 0;
};

}  // namespace causalit
