#include "tree/confounder_test.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimators/trend_test.h"
#include "regression/cholesky.h"
#include "tree/p_values.h"
#include "tree/rank_basis.h"

namespace causalit {
namespace {

// The search is misled by the confounders' part of the propensity, so a trend
// along that has a large share, alone and times each split variable.
constexpr double kShareOfPropensity = 0.35;
constexpr double kShareOfCrossings = 0.15;
constexpr double kShareOfConfounders = 0.5;

std::vector<int> curves_for(const BinnedTable& table, int split_variables) {
  const auto rows = static_cast<int>(table.front().bins.size());
  std::vector<int> curves(table.size(), 2);
  std::fill_n(curves.begin(), split_variables,
              std::clamp(std::min(rows / 20, 240) / split_variables, 1, 8));
  return curves;
}

// A ridge that matters only where the columns are many for the rows.
Cholesky ridged(Matrix products, Index rows) {
  const double crowding =
      static_cast<double>(products.cols()) / static_cast<double>(rows);
  const double ridge = products(0, 0) * (1e-8 + crowding * crowding);
  products.diagonal().tail(products.cols() - 1).array() += ridge;
  Cholesky factor;
  factor.factor(products);
  return factor;
}

// Regressions on the split variables, weighted by the base.
class GivenSplits {
 public:
  GivenSplits(const RankBasis& basis, int variables, const Matrix& products,
              const Vector& base)
      : basis_(basis),
        variables_(variables),
        base_(base),
        width_(basis.columns_of(variables).begin),
        factor_(ridged(products.topLeftCorner(width_, width_), base.size())) {}

  Index width() const { return width_; }
  // For a column that is already times the base.
  Vector fit(const Vector& weighted) const {
    Vector coefficients = basis_.sums(weighted, variables_);
    factor_.solve(coefficients.data());
    return basis_.times(coefficients, variables_);
  }

  // The trend in what the split variables leave of a column. One that they
  // nearly determine leaves little but the error of this fit, and counts less.
  double statistic(const Vector& column, const TrendTest& test,
                   Vector* rest = nullptr) const {
    Vector left = column - fit(column.cwiseProduct(base_));
    const Vector weights = base_.cwiseAbs() / base_.cwiseAbs().sum();
    const double after = left.cwiseAbs2().dot(weights);
    const double before = column.cwiseAbs2().dot(weights);
    const double rows_left =
        1 - static_cast<double>(width_) / static_cast<double>(base_.size());
    const double result = after > 1e-6 * before
                              ? test.along(left).statistic * after /
                                    (after + 0.02 * before) *
                                    std::sqrt(std::max(0.25, rows_left))
                              : 0;
    if (rest != nullptr) *rest = std::move(left);
    return result;
  }

 private:
  const RankBasis& basis_;
  int variables_;
  const Vector& base_;
  Index width_;
  Cholesky factor_;
};

Clue clue_of(Shape shape, int confounder, double share, double statistic) {
  return {shape, confounder, -1, share,
          log_two_sided_tail(std::abs(statistic))};
}

}  // namespace

Clues confounder_clues(const ScoredNode& node, const BinnedTable& table,
                       int split_variables, const Vector& log_odds) {
  const auto variables = static_cast<int>(table.size());
  const int confounders = variables - split_variables;
  const RankBasis basis(table, curves_for(table, split_variables));
  const Matrix products = basis.cross_product(node.base);
  const GivenSplits given(basis, split_variables, products, node.base);
  if (given.width() == basis.width()) return {};
  const Vector residual =
      node.scores - node.base.cwiseProduct(given.fit(node.scores));
  const TrendTest test(node.sample, residual, node.base);
  ThreadPool& pool = node.sample.pool();
  const double work =
      10 * static_cast<double>(residual.size()) * variables * split_variables;

  Vector statistics = Vector::Zero(basis.width());
  pool.for_each(static_cast<int>(basis.width() - given.width()), work,
                [&](int offset) {
                  const Index k = given.width() + offset;
                  statistics[k] = given.statistic(basis.column(k), test);
                });
  Vector slopes = basis.sums(log_odds.cwiseProduct(node.base), variables);
  ridged(products, residual.size()).solve(slopes.data());
  slopes.head(given.width()).setZero();
  Vector propensity;
  const double along_propensity =
      given.statistic(basis.times(slopes, variables), test, &propensity);

  // Evidence from the propensity goes to the confounder that gives most of it.
  Clues clues;
  std::pair<double, int> most_trend = {-kInfinity, 0};
  std::pair<double, int> most_slope = most_trend;
  for (int j = 0; j < confounders; ++j) {
    const Range columns = basis.columns_of(split_variables + j);
    if (columns.size == 0) continue;
    for (Index k = columns.begin; k < columns.end(); ++k) {
      const double share =
          kShareOfConfounders / confounders / static_cast<double>(columns.size);
      clues.push_back(clue_of(Shape::line, j, share, statistics[k]));
    }
    const auto own = part(slopes, columns);
    most_trend = std::max(
        most_trend, {own.dot(part(statistics, columns)) * along_propensity, j});
    most_slope = std::max(most_slope, {own.norm(), j});
  }
  // In a trial the propensity has no direction.
  if (!(most_slope.first > 1e-4 * (1 + log_odds.cwiseAbs().maxCoeff())))
    return clues;
  clues.push_back(clue_of(Shape::line, most_trend.second, kShareOfPropensity,
                          along_propensity));
  Clues crossings(split_variables);
  pool.for_each(split_variables, work, [&](int j) {
    const Range columns = basis.columns_of(j);
    crossings[j] = clue_of(
        Shape::pair, most_slope.second, kShareOfCrossings / split_variables,
        columns.size == 0
            ? 0
            : given.statistic(
                  propensity.cwiseProduct(basis.column(columns.begin)), test));
  });
  clues.insert(clues.end(), crossings.begin(), crossings.end());
  return clues;
}

}  // namespace causalit
