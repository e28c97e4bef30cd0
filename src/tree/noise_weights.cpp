#include "tree/noise_weights.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "tree/rank_basis.h"

namespace causalit {
namespace {

constexpr int kMostVarianceSteps = 24;
// So much of the mean variance is taken as every row's, so that a few quiet
// rows cannot decide a test.
constexpr double kCommonVariance = 0.15;
constexpr double kWidestLogVariance = 5;

// The logarithm of the variance is a sum of a few terms. Each step moves the
// one that is furthest from its estimate, shrunk to 0 unless it is clear. A
// term is judged by the spread of its own rows' squares, so that one wild
// outcome cannot bring it in, and so cannot set its own weight.
Vector variances_by_row(const RankBasis& basis, int variables,
                        const Vector& squares, const Vector& base) {
  const Vector centres = basis.sums(base, variables) / base.sum();
  const Vector thresholds = [&] {
    Vector all = Vector::Constant(
        basis.width(), 2 + 2 * std::log(static_cast<double>(basis.width())));
    part(all, basis.columns_of(variables - 1)).setConstant(4);
    return all;
  }();
  Vector coefficients = Vector::Zero(basis.width());
  Vector log_variance = Vector::Zero(base.size());
  Vector variance = Vector::Ones(base.size());
  for (int step = 0; step < kMostVarianceSteps; ++step) {
    const Vector ratios = squares.cwiseQuotient(variance);
    const Vector excess = ratios / ratios.sum() - base / base.sum();
    const Vector scores = basis.sums(excess, variables);
    const Vector own = basis.sums(excess.cwiseAbs2(), variables, true);
    Index best = 0;
    double move = 0;
    double largest = 0.1;  // A move with a smaller chi-squared is not made.
    for (Index k = 1; k < basis.width(); ++k) {
      const double error = std::max(own[k], own[0]);
      const double estimate = coefficients[k] + scores[k];
      const double kept =
          std::max(0.0, 1 - thresholds[k] * error / (estimate * estimate));
      const double change = kept * estimate - coefficients[k];
      if (!(change * change > largest * error)) continue;
      std::tie(best, move, largest) =
          std::tuple(k, change, change * change / error);
    }
    if (best == 0) break;
    const double longest = 2 / basis.reach(best);
    move = std::clamp(move, -longest, longest);
    coefficients[best] += move;
    log_variance.array() += move * (basis.column(best).array() - centres[best]);
    variance = log_variance.cwiseMax(-kWidestLogVariance)
                   .cwiseMin(kWidestLogVariance)
                   .array()
                   .exp();
  }
  return variance;
}

}  // namespace

Vector noise_weights(const BinnedTable& table, const Vector& residual,
                     const Vector& base) {
  const RankBasis basis(table, std::vector<int>(table.size(), 2));
  const Vector variance = variances_by_row(
      basis, static_cast<int>(table.size()), residual.cwiseAbs2(), base);
  const double mean = variance.dot(base.cwiseAbs()) / base.cwiseAbs().sum();
  return 1 /
         (kCommonVariance + (1 - kCommonVariance) / mean * variance.array());
}

}  // namespace causalit
