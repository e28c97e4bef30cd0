// Scores all cuts in one pass, for any statistic that is a function of sums
// over a child's rows.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "estimators/split_scorer.h"
#include "regression/model_matrix.h"

namespace causalit {

// The sums of each row's terms over one child, and one over the child's size.
template <class Sums>
struct ChildSums {
  const Sums& sums;
  double share;

  double mean(Index term) const { return sums[term] * share; }
  // The variance of the mean of a term whose square is the next term.
  double variance_of_mean(Index term) const {
    return (mean(term + 1) - mean(term) * mean(term)) * share;
  }
};

// `terms` has one column per row of the node. A single term stands for itself
// and its square, which halves the memory that a sweep visits. contrast(left,
// right) takes two ChildSums.
template <int Terms, class Formula>
class SummedScorer final : public SplitScorer {
 public:
  using Table = Eigen::Matrix<double, Terms, Eigen::Dynamic>;
  using Sums = Eigen::Matrix<double, Terms == 1 ? 2 : Terms, 1>;

  SummedScorer(Table terms, BestSplit none, Formula contrast)
      : terms_(std::move(terms)),
        zero_(Sums::Zero(Terms == 1 ? 2 : terms_.rows())),
        total_(zero_),
        none_(none),
        contrast_(std::move(contrast)) {
    for (Index i = 0; i < terms_.cols(); ++i) total_ += terms_of(i);
  }

  BestSplit best_cut(const Cuts& cuts) const override {
    const Entry* order = cuts.order;
    BestSplit best = none_;
    Sums left = zero_;
    Sums right = zero_;
    for (int i = 0; i < cuts.first; ++i) left += terms_of(order[i].position());
    for (int cut = cuts.first; cut <= cuts.last; ++cut) {
      __builtin_prefetch(&terms_(0, cuts.ahead_of(cut)));
      if (order[cut].opens_value()) best.offer(contrast(left, cut, right), cut);
      left += terms_of(order[cut].position());
    }
    return best;
  }

  BestSplit best_subset(const std::vector<int>& group_of, int groups,
                        const std::vector<Subset>& subsets) const override {
    std::vector<Sums> group_sums(groups, zero_);
    std::vector<int> group_sizes(groups);
    for (Index i = 0; i < terms_.cols(); ++i) {
      group_sums[group_of[i]] += terms_of(i);
      ++group_sizes[group_of[i]];
    }
    BestSplit best = none_;
    Sums left = zero_;
    Sums right = zero_;
    for (const Subset subset : subsets) {
      left.setZero();
      int size = 0;
      for (int group = 0; group < groups; ++group) {
        if (!contains(subset, group)) continue;
        left += group_sums[group];
        size += group_sizes[group];
      }
      best.offer(contrast(left, size, right), static_cast<int>(subset));
    }
    return best;
  }

  double work_per_row() const override {
    return 20 + 3 * static_cast<double>(terms_.rows());
  }

 private:
  auto terms_of(Index position) const {
    if constexpr (Terms == 1) {
      return Sums(terms_[position], terms_[position] * terms_[position]);
    } else {
      return terms_.col(position);
    }
  }

  // `right` is scratch space.
  EIGEN_ALWAYS_INLINE Contrast contrast(const Sums& left, int left_size,
                                        Sums& right) const {
    right.col(0) = total_ - left;
    const auto right_size = static_cast<double>(terms_.cols() - left_size);
    const double inverse = 1 / (left_size * right_size);
    return contrast_(ChildSums<Sums>{left, inverse * right_size},
                     ChildSums<Sums>{right, inverse * left_size});
  }

  Table terms_;
  Sums zero_;
  Sums total_;
  BestSplit none_;
  Formula contrast_;
};

template <int Terms, class Formula>
std::unique_ptr<SplitScorer> make_summed_scorer(
    Eigen::Matrix<double, Terms, Eigen::Dynamic> terms, BestSplit none,
    Formula contrast) {
  return std::make_unique<SummedScorer<Terms, Formula>>(std::move(terms), none,
                                                        std::move(contrast));
}

// Puts `values` in row `term` and their squares in the next. They are centred
// first, which keeps running variances accurate. Returns their variance.
inline double put_centred_moments(const Eigen::Ref<const Vector>& values,
                                  Index term, Matrix& terms) {
  const auto centred = values.array() - values.mean();
  terms.row(term) = centred.transpose();
  terms.row(term + 1) = centred.square().transpose();
  return centred.square().mean();
}

// Puts multiplier * (x basis) in the rows from `term` on, one for each column
// of the basis.
inline void put_projections(const ModelMatrix& x, int arm, const Matrix& basis,
                            const Vector& multiplier, Index term,
                            Matrix& terms) {
  Vector projected(x.height());
  for_each_block(Range{0, x.height()}, [&](Range rows) {
    for (Index j = 0; j < basis.cols(); ++j) {
      x.multiply(arm, rows, basis.col(j).data(), projected.data());
      part(terms.row(term + j), rows) =
          part(projected, rows)
              .cwiseProduct(part(multiplier, rows))
              .transpose();
    }
  });
}

}  // namespace causalit
