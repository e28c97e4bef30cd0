#include "estimators/slopes.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <utility>

#include "base/gather.h"
#include "estimators/arm_mean.h"
#include "estimators/small_arms.h"
#include "study/clusters.h"

namespace causalit {
namespace {

// With less than this, a slope has no interval.
constexpr double kLeastRowsForSlope = 5;
constexpr double kLeastClustersForSlope = 1.5;
// As a share of the common response's variance. Less is rounding error.
constexpr double kLeastBend = 1e-16;

// A group's rows, as independent ones or in their clusters.
class SlopeUnits {
 public:
  SlopeUnits(const Study& study, const Rows& rows) {
    if (study.cluster != nullptr) clusters_.emplace(sampling_of(study), rows);
  }

  const std::optional<Clusters>& clusters() const { return clusters_; }
  Vector sums(const Vector& values) const {
    return clusters_ ? clusters_->sums(values) : values;
  }
  double variance(const Vector& values) const {
    return clusters_ ? clusters_->variance(values) : values.squaredNorm();
  }
  double covariance(const Vector& a, const Vector& b) const {
    return b.dot(clusters_ ? clusters_->spread(a) : a);
  }
  Index position_in(Index unit) const {
    if (!clusters_) return unit;
    const std::vector<int>& of = clusters_->of_position;
    return std::find(of.begin(), of.end(), unit) - of.begin();
  }

 private:
  std::optional<Clusters> clusters_;
};

// A fit is drawn towards its rows of high leverage, whose residuals are then
// too small. This is what deleting each unit in turn would add to the variance.
double allowance_for_leverage(const Vector& squares, const Vector& shares) {
  // A design's own factor already allows for units of equal leverage.
  const double even = 1 - 1 / static_cast<double>(shares.size());
  const Eigen::ArrayXd kept = (1 - shares.array()).max(0.1);
  return std::max(0.0, (squares.array() * (even / kept.square() - 1)).sum());
}

void add_variance(const Vector& influence, const Vector& leverage,
                  const SlopeUnits& units, const Rows& rows, Slope& slope) {
  const Vector shares = units.sums(leverage) / leverage.sum();
  const Vector squares = units.sums(influence).cwiseAbs2();
  const double effective_units = 1 / shares.squaredNorm();
  if (units.clusters()) slope.effective_clusters = effective_units;
  if (slope.effective_size < kLeastRowsForSlope ||
      effective_units < kLeastClustersForSlope)
    return;
  slope.allowance = allowance_for_leverage(squares, shares);
  slope.variance = units.variance(influence) + slope.allowance;
  slope.freedom =
      std::min(slope.effective_size - 1, freedom_of_squares(squares));
  if (units.clusters()) {
    slope.freedom =
        std::max(1.0, std::min({slope.freedom, effective_units - 1,
                                units.clusters()->freedom(leverage)}));
  }
  if (!(slope.variance > 0)) return;
  Index largest = 0;
  slope.dominant_share =
      squares.maxCoeff(&largest) / std::max(squares.sum(), slope.variance);
  slope.dominant_row = rows[units.position_in(largest)];
}

void add_first_stage(const Vector& influence, const Vector& denominator,
                     const Vector& leverage, const SlopeUnits& units,
                     Slope& slope) {
  const double total = denominator.sum();
  slope.first_stage = total / leverage.sum();
  const Vector error = (denominator - slope.first_stage * leverage) / total;
  const double variance = units.variance(error);
  const double product = std::sqrt(variance * units.variance(influence));
  slope.first_stage_f = 1 / variance;
  slope.correlation =
      product > 0
          ? std::clamp(units.covariance(error, influence) / product, -1.0, 1.0)
          : 0;
}

Vector damping_of(const SlopeResiduals& residuals, int size) {
  if (residuals.is_instrumented) return Vector::Ones(size);
  const Eigen::ArrayXd distance =
      Eigen::ArrayXd::Map(residuals.lever, size).abs();
  // Rows outside the part that was fitted have 0.
  std::vector<double> fitted;
  std::copy_if(distance.data(), distance.data() + size,
               std::back_inserter(fitted), [](double x) { return x > 0; });
  if (fitted.empty()) return Vector::Ones(size);
  const auto far = fitted.begin() + static_cast<Index>(fitted.size() * 19 / 20);
  std::nth_element(fitted.begin(), far, fitted.end());
  return (1 + (distance / (2 * *far)).square().square()).rsqrt();
}

Matrix covariance_of_slopes(const GroupedRows& groups,
                            const std::vector<Slope>& slopes,
                            const std::vector<DesignTotals>& totals) {
  std::vector<int> cells;
  for (int group = 0; group < groups.size(); ++group) {
    if (groups.is_cell(group)) cells.push_back(group);
  }
  const auto count = static_cast<Index>(cells.size());
  return Matrix::NullaryExpr(count, count, [&](Index i, Index j) {
    return i == j ? slopes[cells[i]].variance
                  : totals[cells[i]].covariance(totals[cells[j]]);
  });
}

}  // namespace

SlopeScores::SlopeScores(const Study& study, const SlopeResiduals& residuals)
    : left(residuals),
      numerator(study.size),
      denominator(study.size),
      departure(study.size),
      damping(damping_of(residuals, study.size)),
      leverage(study.size),
      is_instrumented(residuals.is_instrumented),
      treatment_unit(std::max(
          1e-150,
          Eigen::Map<const Vector>(residuals.treatment, study.size).norm() /
              std::sqrt(static_cast<double>(study.size)))) {
  for (int row = 0; row < study.size; ++row) {
    const double lever = study.weight_of(row) * residuals.lever[row];
    numerator[row] = lever * residuals.outcome[row];
    denominator[row] = lever * residuals.treatment[row];
    departure[row] = numerator[row] - lever * residuals.common[row];
    leverage[row] = lever * residuals.lever[row];
  }
}

Vector SlopeScores::influence(const Rows& rows) const {
  const Vector z = gather(numerator, rows);
  const Vector v = gather(denominator, rows);
  if (v.sum() == 0) return Vector::Zero(v.size());
  return (z - z.sum() / v.sum() * v) / v.sum();
}

Vector SlopeScores::own_bend(const Study& study, const Rows& rows) const {
  const auto at_rows = [&](const double* values) -> Vector {
    return gather(Eigen::Map<const Vector>(values, study.size), rows);
  };
  const Vector dose = at_rows(left.treatment) / treatment_unit;
  const Vector common = at_rows(left.common);
  Vector weight(dose.size());
  for (Index i = 0; i < weight.size(); ++i)
    weight[i] = study.weight_of(rows[i]) * damping[rows[i]];
  const auto product = [&](const Vector& a, const Vector& b) {
    return a.cwiseProduct(weight).dot(b);
  };
  const Vector bend =
      common - product(dose, common) / product(dose, dose) * dose;
  if (!(product(bend, bend) > kLeastBend * product(common, common)))
    return Vector::Zero(bend.size());
  return product(bend, at_rows(left.outcome) - common) / product(bend, bend) *
         at_rows(left.lever).cwiseProduct(weight).cwiseProduct(bend);
}

Slopes estimate_slopes(const GroupedRows& groups, const Study& study,
                       const SlopeScores& scores, bool details,
                       ThreadPool& pool) {
  Slopes result{std::vector<Slope>(groups.size()), {}, {}, {}};
  std::vector<DesignTotals> totals(groups.size());
  if (details) {
    result.influences.resize(groups.size());
    result.score.setConstant(study.size, kMissing);
  }
  const double work = 40 * static_cast<double>(study.size);
  pool.for_each(groups.size(), work, [&](int group) {
    const Rows rows = groups.rows(group);
    Slope& slope = result.groups[group];
    slope.size = static_cast<Index>(rows.size());
    const Vector denominator = gather(scores.denominator, rows);
    if (denominator.sum() == 0) return;
    const Vector leverage = gather(scores.leverage, rows);
    const Vector influence = scores.influence(rows);
    const SlopeUnits units(study, rows);
    slope.effect = gather(scores.numerator, rows).sum() / denominator.sum();
    slope.effective_size = effective_size(leverage);
    if (units.clusters())
      slope.clusters = static_cast<double>(units.clusters()->count());
    add_variance(influence, leverage, units, rows, slope);
    if (scores.is_instrumented)
      add_first_stage(influence, denominator, leverage, units, slope);
    if (!details) return;
    if (!std::isnan(slope.variance))
      result.influences[group] = {rows, influence, influence};
    if (!groups.is_cell(group)) return;
    if (units.clusters())
      totals[group] = DesignTotals(units.clusters()->terms(), influence);
    double weight = 0;
    for (const int row : rows) weight += study.weight_of(row);
    for (Index i = 0; i < slope.size; ++i) {
      result.score[rows[i]] =
          slope.effect + weight * influence[i] / study.weight_of(rows[i]);
    }
  });
  if (details)
    result.covariance = covariance_of_slopes(groups, result.groups, totals);
  return result;
}

}  // namespace causalit
