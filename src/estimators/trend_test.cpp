#include "estimators/trend_test.h"

#include <algorithm>
#include <cmath>

#include "estimators/design_contrast.h"
#include "regression/cross_product.h"

namespace causalit {

TrendTest::TrendTest(const Sample& node, const Vector& residual,
                     const Vector& base)
    : residual_(residual),
      base_(base),
      squares_(residual.cwiseAbs2()),
      total_base_(base.sum()),
      total_squares_(squares_.sum()) {
  if (node.study().cluster == nullptr) return;
  clusters_.emplace(node);
  clusters_->set_plain_factor(1);
}

Trend TrendTest::along(const Vector& column) const {
  const auto dot = [&](const Vector& other) {
    return kernels().dot(column.data(), other.data(), column.size());
  };
  const double centre = dot(base_) / total_base_;
  const auto centred = (column.array() - centre).square();
  const double own = (centred * squares_.array()).sum();
  // A constant column leaves only rounding error.
  if (!(own > 1e-20 * centre * centre * total_squares_)) return {};
  const double pooled =
      (centred * base_.array()).sum() * total_squares_ / total_base_;
  const double sum = dot(residual_);
  const double variance = std::max(
      {own, pooled, clusters_ ? design_variance(column, centre, sum) : 0});
  const double scale = 1 / std::sqrt(variance);
  return {centre, scale, sum * scale};
}

double TrendTest::design_variance(const Vector& column, double centre,
                                  double sum) const {
  const Vector centred = column.array() - centre;
  const double variance = clusters_->variance(centred.cwiseProduct(residual_));
  const DesignTerm* term = clusters_->freedom_term();
  if (term == nullptr) return variance;
  const Vector leverage = centred.cwiseAbs2().cwiseProduct(base_);
  const double freedom = std::pow(leverage.sum(), 2) /
                         term->totals(leverage).cwiseAbs2().dot(term->factor);
  return variance_for_normal_tail(variance, sum,
                                  std::min(clusters_->most_freedom(), freedom));
}

Matrix TrendTest::correlations(const std::vector<Trend>& trends,
                               const Fill& fill) const {
  const auto count = static_cast<Index>(trends.size());
  const auto fill_centred = [&](Index j, Range rows, double* out) {
    fill(j, rows, out);
    Eigen::Map<Vector>(out, rows.size).array() -= trends[j].centre;
  };
  Matrix covariance = Matrix::Zero(count, count);
  if (clusters_) {
    Vector column(residual_.size());
    for (const DesignTerm& term : clusters_->terms()) {
      Matrix totals(term.count(), count);
      for (Index j = 0; j < count; ++j) {
        check_if_wide(count);
        fill_centred(j, {0, column.size()}, column.data());
        totals.col(j) = term.totals(column.cwiseProduct(residual_));
      }
      covariance += cross_product_of(
          count, term.factor, [&](Index j, Range rows, double* out) {
            std::copy_n(&totals(rows.begin, j), rows.size, out);
          });
    }
  } else {
    covariance = cross_product_of(count, squares_, fill_centred);
  }
  const Vector scales = covariance.diagonal().unaryExpr(
      [](double own) { return own > 0 ? 1 / std::sqrt(own) : 0; });
  Matrix result = scales.asDiagonal() * covariance * scales.asDiagonal();
  result.diagonal().setOnes();
  return result.cwiseMax(-1).cwiseMin(1);
}

// Tukey's lambda distribution.
double normal_score(double share) {
  constexpr double kPower = 0.14;
  return 4.91 * (std::pow(share, kPower) - std::pow(1 - share, kPower));
}

}  // namespace causalit
