// A symmetric matrix as basis * T * basis', with T tridiagonal. A quadratic
// form in that basis is as quick as in the eigenvectors', and finding it can be
// interrupted, which Eigen's solvers cannot.
#pragma once

#include "base/types.h"

namespace causalit {

struct Tridiagonal {
  explicit Tridiagonal(Matrix symmetric);

  Matrix basis;  // Orthonormal.
  Vector diagonal;
  Vector off_diagonal;
};

}  // namespace causalit
