#include "study/sparse_rows.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/interrupt.h"

namespace causalit {
namespace {

constexpr Index kRowsBetweenChecks = 1024;

}  // namespace

SparseRows::SparseRows(const Rows& rows, const std::vector<int>& columns,
                       const double* values, Index height, Index width)
    : height_(height),
      width_(width),
      start_(height + 1),
      column_(rows.size()),
      value_(rows.size()) {
  for (const int row : rows) ++start_[row + 1];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  std::vector<Index> next = start_;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Index at = next[rows[k]]++;
    column_[at] = columns[k];
    value_[at] = values[k];
  }
}

Matrix SparseRows::times(const Eigen::Ref<const Matrix>& b) const {
  Matrix result = Matrix::Zero(height_, b.cols());
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index i = 0; i < height_; ++i)
      for_entries_of(i, [&](int k, double x) { result(i, j) += x * b(k, j); });
  }
  return result;
}

Matrix SparseRows::transposed_times(const Eigen::Ref<const Matrix>& y) const {
  Matrix result = Matrix::Zero(width_, y.cols());
  for (Index j = 0; j < y.cols(); ++j) {
    for (Index i = 0; i < height_; ++i)
      for_entries_of(i, [&](int k, double x) { result(k, j) += x * y(i, j); });
  }
  return result;
}

Matrix SparseRows::cross_product(
    const Eigen::Ref<const Vector>& weights) const {
  Matrix result = Matrix::Zero(width_, width_);
  for (Index i = 0; i < height_; ++i) {
    if (i % kRowsBetweenChecks == 0) check_for_interrupt();
    for_entries_of(i, [&](int j, double x) {
      for_entries_of(
          i, [&](int k, double y) { result(k, j) += weights[i] * x * y; });
    });
  }
  return result;
}

Vector SparseRows::quadratic(const Eigen::Ref<const Matrix>& a) const {
  Vector result = Vector::Zero(height_);
  for (Index i = 0; i < height_; ++i) {
    if (i % kRowsBetweenChecks == 0) check_for_interrupt();
    for_entries_of(i, [&](int j, double x) {
      for_entries_of(i, [&](int k, double y) { result[i] += x * a(k, j) * y; });
    });
  }
  return result;
}

// Each group's totals are a row of another sparse matrix.
Matrix SparseRows::covariance_in(const DesignTerm& term) const {
  Rows groups;
  std::vector<int> columns;
  std::vector<double> totals;
  if (term.loadings != nullptr) {
    Matrix dense = Matrix::Zero(term.count(), width_);
    for (Index i = 0; i < height_; ++i) {
      for_entries_of(i, [&](int j, double x) {
        term.for_groups_of(i, [&](Index group, double loading) {
          dense(group, j) += loading * x;
        });
      });
    }
    const Matrix scaled = term.factor.asDiagonal() * dense;
    return dense.transpose().lazyProduct(scaled);
  }
  Rows order(height_);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) {
    return std::make_pair(term.of_position[a], a) <
           std::make_pair(term.of_position[b], b);
  });
  // Where each column's latest total is.
  std::vector<int> place(width_, -1);
  for (const int i : order) {
    const int group = term.of_position[i];
    for_entries_of(i, [&](int j, double x) {
      if (place[j] < 0 || groups[place[j]] != group) {
        place[j] = static_cast<int>(totals.size());
        groups.push_back(group);
        columns.push_back(j);
        totals.push_back(0);
      }
      totals[place[j]] += x;
    });
  }
  return SparseRows(groups, columns, totals.data(), term.count(), width_)
      .cross_product(term.factor);
}

Matrix SparseRows::covariance(const Clusters& design) const {
  Matrix result = Matrix::Zero(width_, width_);
  std::vector<std::array<double, kMostDesignTerms>> variances(width_);
  for (std::size_t k = 0; k < design.terms().size(); ++k) {
    const Matrix own = covariance_in(design.terms()[k]);
    result += own;
    for (Index j = 0; j < width_; ++j) variances[j][k] = own(j, j);
  }
  for (Index j = 0; j < width_; ++j)
    result(j, j) = design.variance_from(variances[j]);
  return result;
}

}  // namespace causalit
