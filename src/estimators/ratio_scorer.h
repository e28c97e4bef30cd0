// Scores splits for any effect that is a ratio of sums: every estimand and
// scale, with weights and clusters.
#pragma once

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

  void add(double residual, double base) {
    r += residual;
    v += base;
    rr += residual * residual;
    rv += residual * base;
    vv += base * base;
  }
  RatioSums operator+(const RatioSums& other) const {
    return {r + other.r, v + other.v, rr + other.rr, rv + other.rv,
            vv + other.vv};
  }
  RatioSums operator-(const RatioSums& other) const {
    return {r - other.r, v - other.v, rr - other.rr, rv - other.rv,
            vv - other.vv};
  }
};

RatioSums sums_over(const RatioTerms& terms, const Slice& slice);

// Contrasts two children of a node. Var(T) is the sum of their own variances,
// or the pooled one if that is asked for and larger. A ratio always asks: a
// child without events has no variance of its own.
class RatioContrast {
 public:
  RatioContrast(const RatioSums& node, Index size, const Study& study,
                bool pooled);

  // No split yet.
  const BestSplit& none() const { return none_; }

  Contrast operator()(const RatioSums& left, const RatioSums& right) const {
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
                                            const Sample& node, bool pooled);

}  // namespace causalit
