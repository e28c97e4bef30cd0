#include "tree/rank_basis.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "estimators/trend_test.h"
#include "regression/cross_product.h"

namespace causalit {
namespace {

constexpr double kFewestRowsForTerm = 10;
constexpr std::size_t kMostLevelTerms = 50;

// In order: normal scores, squared ranks, the values themselves, and waves.
std::vector<Vector> curves_of(const BinnedColumn& column, const Vector& counts,
                              int most) {
  constexpr double kPi = 3.141592653589793;
  const Index bins = column.missing_bin();
  const double present = counts.head(bins).sum();
  std::vector<Vector> curves(most, Vector::Zero(bins + 1));
  double below = 0;
  for (Index bin = 0; bin < bins; below += counts[bin++]) {
    const double rank = (below + counts[bin] / 2) / present;
    for (int k = 0; k < most; ++k) {
      curves[k][bin] = k == 0   ? normal_score(rank)
                       : k == 1 ? std::pow(rank - 0.5, 2)
                       : k == 2 ? column.centres[bin] - column.centres[bins / 2]
                                : std::cos(k * kPi * rank);
    }
  }
  if (counts[bins] >= kFewestRowsForTerm)
    curves.emplace_back(Vector::Unit(bins + 1, bins));
  return curves;
}

std::vector<Vector> common_levels_of(const Vector& counts) {
  std::vector<Index> bins(counts.size());
  std::iota(bins.begin(), bins.end(), 0);
  std::stable_sort(bins.begin(), bins.end(),
                   [&](Index a, Index b) { return counts[a] > counts[b]; });
  std::vector<Vector> levels;
  for (const Index bin : bins) {
    if (counts[bin] >= kFewestRowsForTerm && levels.size() < kMostLevelTerms)
      levels.emplace_back(Vector::Unit(counts.size(), bin));
  }
  return levels;
}

// Terms that add nothing to those before them are dropped.
Matrix orthonormal(std::vector<Vector> terms, const Vector& shares) {
  Matrix result(shares.size(), static_cast<Index>(terms.size()));
  Index kept = 0;
  for (Vector& term : terms) {
    const double before = term.cwiseAbs2().dot(shares);
    term.array() -= term.dot(shares);
    for (Index k = 0; k < kept; ++k)
      term -= result.col(k) * result.col(k).cwiseProduct(term).dot(shares);
    const double after = term.cwiseAbs2().dot(shares);
    if (after > 1e-6 * before) result.col(kept++) = term / std::sqrt(after);
  }
  return result.leftCols(kept);
}

}  // namespace

RankBasis::RankBasis(const BinnedTable& table, const std::vector<int>& curves)
    : table_(table), size_(static_cast<Index>(table.front().bins.size())) {
  for (int j = 0; j < static_cast<int>(table.size()); ++j) {
    check_for_interrupt();
    Vector counts = Vector::Zero(table[j].missing_bin() + 1);
    for (const Bin bin : table[j].bins) ++counts[bin];
    terms_.push_back(orthonormal(table[j].ordered
                                     ? curves_of(table[j], counts, curves[j])
                                     : common_levels_of(counts),
                                 counts / counts.sum()));
    first_column_.push_back(first_column_.back() + terms_.back().cols());
    variable_of_.resize(first_column_.back(), j);
  }
}

double RankBasis::reach(Index column) const {
  const int j = variable_of_[column];
  return terms_[j].col(column - first_column_[j]).cwiseAbs().maxCoeff();
}

void RankBasis::fill(Index column, Range rows, double* out) const {
  const int j = variable_of_[column];
  if (j < 0) {
    std::fill_n(out, rows.size, 1.0);
    return;
  }
  const double* by_bin = terms_[j].col(column - first_column_[j]).data();
  const Bin* bins = &table_[j].bins[rows.begin];
  for (Index i = 0; i < rows.size; ++i) out[i] = by_bin[bins[i]];
}

Vector RankBasis::column(Index column) const {
  Vector values(size_);
  fill(column, {0, size_}, values.data());
  return values;
}

Vector RankBasis::times(const Vector& coefficients, int variables) const {
  Vector values = Vector::Constant(size_, coefficients[0]);
  for (int j = 0; j < variables; ++j) {
    check_for_interrupt();
    if (terms_[j].cols() == 0) continue;
    const Vector by_bin =
        terms_[j].lazyProduct(part(coefficients, columns_of(j)));
    const Bin* bins = table_[j].bins.data();
    for (Index i = 0; i < size_; ++i) values[i] += by_bin[bins[i]];
  }
  return values;
}

Vector RankBasis::sums(const Vector& values, int variables,
                       bool squared) const {
  Vector result(first_column_[variables]);
  result[0] = values.sum();
  for (int j = 0; j < variables; ++j) {
    check_for_interrupt();
    Vector by_bin = Vector::Zero(terms_[j].rows());
    const Bin* bins = table_[j].bins.data();
    for (Index i = 0; i < size_; ++i) by_bin[bins[i]] += values[i];
    for (Index k = 0; k < terms_[j].cols(); ++k) {
      const auto term = terms_[j].col(k);
      result[first_column_[j] + k] =
          squared ? term.cwiseAbs2().dot(by_bin) : term.dot(by_bin);
    }
  }
  return result;
}

Matrix RankBasis::cross_product(const Vector& weights) const {
  return cross_product_of(
      width(), weights,
      [&](Index column, Range rows, double* out) { fill(column, rows, out); });
}

}  // namespace causalit
