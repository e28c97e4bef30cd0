// Scores splits for any effect that is a ratio of sums: every estimand and
// scale, with weights and clusters.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "estimators/split_scorer.h"
#include "estimators/tilt.h"

namespace causalit {

// Sums over a child's rows, of the residual r, the base v and their products.
struct RatioSums {
  double r = 0;
  double v = 0;
  double rr = 0;
  double rv = 0;
  double vv = 0;
  double rows = 0;

  void add(double residual, double base) {
    r += residual;
    v += base;
    rr += residual * residual;
    rv += residual * base;
    vv += base * base;
    ++rows;
  }
  RatioSums operator+(const RatioSums& other) const {
    return {r + other.r,   v + other.v,   rr + other.rr,
            rv + other.rv, vv + other.vv, rows + other.rows};
  }
  RatioSums operator-(const RatioSums& other) const {
    return {r - other.r,   v - other.v,   rr - other.rr,
            rv - other.rv, vv - other.vv, rows - other.rows};
  }
};

RatioSums sums_over(const RatioTerms& terms, const Slice& slice);

enum class SplitVariance : std::uint8_t {
  own,
  pooled,
  // From the residuals about the node's effect, as in a score test. A few
  // extreme doses can decide a child's own effect, and leave it no residuals.
  null,
  // The same where bases can be negative, so that rows are pooled by number.
  // The children's sums of bases cancel in the statistic.
  signed_null
};

// Contrasts two children of a node. Var(T) is the sum of their own variances,
// or the pooled one if that is asked for and larger. A ratio always asks: a
// child without events has no variance of its own.
class RatioContrast {
 public:
  RatioContrast(const RatioSums& node, Index size, const Study& study,
                SplitVariance kind);

  // No split yet.
  const BestSplit& none() const { return none_; }

  EIGEN_ALWAYS_INLINE Contrast operator()(const RatioSums& left,
                                          const RatioSums& right) const {
    if (kind_ >= SplitVariance::null) return under_null(left, right);
    if (!(left.v > least_base_ && right.v > least_base_)) return {0, 0};
    const double inverse = 1 / (left.v * right.v);
    const double left_share = right.v * inverse;
    const double right_share = left.v * inverse;
    const auto variance = [](const RatioSums& child, double share) {
      const double effect = child.r * share;
      return (child.rr - effect * (2 * child.rv - effect * child.vv)) * share *
             share;
    };
    return {left.r * left_share - right.r * right_share,
            std::max(variance(left, left_share) + variance(right, right_share),
                     pooled_ * (left_share + right_share))};
  }

 private:
  Contrast under_null(const RatioSums& left, const RatioSums& right) const {
    if (!(std::min(std::abs(left.v), std::abs(right.v)) > least_base_))
      return {0, 0};
    const double on_left = 1 / left.v;
    const double on_right = 1 / right.v;
    const auto sum = [&](double RatioSums::*part) {
      return left.*part * on_left * on_left + right.*part * on_right * on_right;
    };
    const auto size =
        kind_ == SplitVariance::null ? &RatioSums::v : &RatioSums::rows;
    return {left.r * on_left - right.r * on_right,
            std::max(sum(&RatioSums::rr), pooled_ * sum(size))};
  }

  SplitVariance kind_;
  double least_base_;
  double pooled_;
  BestSplit none_;
};

// A scorer that can also give every candidate's contrast.
class ListingScorer : public SplitScorer {
 public:
  // One for each of cuts.list().
  virtual std::vector<Contrast> cut_contrasts(const Cuts& cuts) const = 0;
  // One for each subset.
  virtual std::vector<Contrast> subset_contrasts(
      const std::vector<int>& group_of, int groups,
      const std::vector<Subset>& subsets) const = 0;
};

// `terms` are about the node's own effect. With clusters, Var(T) is at least
// that of those residuals under the sampling design.
std::unique_ptr<ListingScorer> ratio_scorer(const RatioTerms& terms,
                                            const Sample& node,
                                            SplitVariance kind);

}  // namespace causalit
