#include "regression/cholesky.h"

#include <algorithm>
#include <cmath>

#include "base/interrupt.h"
#include "base/kernels.h"

namespace causalit {
namespace {

double dot(const double* a, const double* b, Index size) {
  constexpr Index kWorthVectorising = 12;
  if (size >= kWorthVectorising) return kernels().dot(a, b, size);
  double sum = 0;
  for (Index i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace

void Cholesky::factor(const Matrix& matrix) {
  const Index width = matrix.cols();
  upper_.setZero(width, width);
  inverse_pivot_.setZero(width);
  first_nonzero_.resize(width);
  rank_ = 0;
  for (Index j = 0; j < width; ++j) {
    check_if_wide(j);
    Index first = 0;
    while (first < j && matrix(first, j) == 0) ++first;
    first_nonzero_[j] = first;
    double* column = &upper_(0, j);
    for (Index i = first; i < j; ++i) {
      const Index from = std::max(first, first_nonzero_[i]);
      column[i] =
          (matrix(i, j) - dot(&upper_(from, i), column + from, i - from)) *
          inverse_pivot_[i];
    }
    const double pivot =
        matrix(j, j) - dot(column + first, column + first, j - first);
    if (is_rounding_error(matrix, j, pivot)) continue;
    column[j] = std::sqrt(pivot);
    inverse_pivot_[j] = 1 / column[j];
    ++rank_;
  }
}

// The pivot is what remains of a column once the earlier ones are taken out.
// Its rounding error grows with the multiples that were taken, so a small pivot
// is judged against those.
bool Cholesky::is_rounding_error(const Matrix& matrix, Index column,
                                 double pivot) const {
  constexpr double kClearlyPositive = 1e-5;
  constexpr double kRounding = 2e-14;
  const double diagonal = matrix(column, column);
  if (!(diagonal > 0 && pivot > kRounding * diagonal)) return true;
  if (pivot > kClearlyPositive * diagonal) return false;
  Vector multiples = upper_.col(column).head(column);
  solve_upper(multiples.data(), column);
  const double taken = multiples.cwiseAbs().dot(
      matrix.diagonal().head(column).cwiseAbs().cwiseSqrt());
  return pivot <= kRounding * std::pow(taken + std::sqrt(diagonal), 2);
}

void Cholesky::solve(double* values) const {
  solve_lower(values);
  solve_upper(values, size());
}

void Cholesky::solve_lower(double* values, Index from) const {
  check_if_wide(size());
  for (Index j = from; j < size(); ++j) {
    const Index first = std::max(from, first_nonzero_[j]);
    values[j] =
        (values[j] - dot(&upper_(first, j), values + first, j - first)) *
        inverse_pivot_[j];
  }
}

void Cholesky::solve_upper(double* values, Index size) const {
  check_if_wide(size);
  Eigen::Map<Vector> solution(values, size);
  for (Index j = size - 1; j >= 0; --j) {
    solution[j] *= inverse_pivot_[j];
    const Range above{first_nonzero_[j], j - first_nonzero_[j]};
    part(solution, above) -= values[j] * part(upper_.col(j), above);
  }
}

Vector Cholesky::inverse_diagonal() const {
  Vector diagonal(size());
  Vector unit(size());
  for (Index j = 0; j < size(); ++j) {
    unit = Vector::Unit(size(), j);
    solve_lower(unit.data(), j);
    diagonal[j] = unit.squaredNorm();
  }
  return diagonal;
}

}  // namespace causalit
