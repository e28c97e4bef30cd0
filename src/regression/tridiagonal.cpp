#include "regression/tridiagonal.h"

#include <algorithm>

#include "base/interrupt.h"

namespace causalit {

// Each Householder reflection clears one column below the off-diagonal.
Tridiagonal::Tridiagonal(Matrix symmetric)
    : basis(Matrix::Identity(symmetric.rows(), symmetric.cols())),
      off_diagonal(std::max<Index>(symmetric.cols() - 1, 0)) {
  const Index size = symmetric.cols();
  Vector work(size);
  for (Index j = 0; j + 1 < size; ++j) {
    check_for_interrupt();
    const Index rest = size - j - 1;
    Vector axis(rest - 1);
    double scale = 0;
    symmetric.col(j).tail(rest).makeHouseholder(axis, scale, off_diagonal[j]);
    auto corner = symmetric.bottomRightCorner(rest, rest);
    corner.applyHouseholderOnTheLeft(axis, scale, work.data());
    corner.applyHouseholderOnTheRight(axis, scale, work.data());
    basis.rightCols(rest).applyHouseholderOnTheRight(axis, scale, work.data());
  }
  diagonal = symmetric.diagonal();
}

}  // namespace causalit
