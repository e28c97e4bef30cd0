// Score tests for a trend in the effect along any column of numbers. They need
// only each row's residual r and base v, and the sampling design.
#pragma once

#include <functional>
#include <optional>

#include "study/clusters.h"

namespace causalit {

// The statistic is the sum of (h - centre) r, times `scale`.
struct Trend {
  double centre = 0;
  double scale = 0;  // 0 where there is no test.
  double statistic = 0;
};

class TrendTest {
 public:
  // fill(column, rows, out) writes some rows of one of several columns.
  using Fill = std::function<void(Index, Range, double*)>;

  // The residuals must sum to 0. Both vectors must outlive this.
  TrendTest(const Sample& node, const Vector& residual, const Vector& base);

  // As for a cut, the variance is the largest of the rows' own, the pooled one
  // and the design's.
  Trend along(const Vector& column) const;

  // Between the statistics of some columns.
  Matrix correlations(const std::vector<Trend>& trends, const Fill& fill) const;

 private:
  double design_variance(const Vector& column, double centre, double sum) const;

  const Vector& residual_;
  const Vector& base_;
  Vector squares_;
  double total_base_;
  double total_squares_;
  std::optional<Clusters> clusters_;
};

// The normal quantile of a share, to within about 0.01 short of the far tails.
double normal_score(double share);

}  // namespace causalit
