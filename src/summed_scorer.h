// Scores all cuts in one pass, for any statistic that is a function of sums over a child's rows.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "model_matrix.h"
#include "split_scorer.h"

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

// `terms` has one column per row of the node. statistic(left, right) takes two ChildSums.
template <int Terms, class Statistic>
class SummedScorer final : public SplitScorer {
 public:
  using Table = Eigen::Matrix<double, Terms, Eigen::Dynamic>;
  using Sums = Eigen::Matrix<double, Terms, 1>;

  SummedScorer(Table terms, Statistic statistic)
      : terms_(std::move(terms)),
        total_(Sums::Zero(terms_.rows())),
        statistic_(std::move(statistic)) {
    for (Index i = 0; i < terms_.cols(); ++i) total_ += terms_.col(i);
  }

  Vector score_cuts(const Entry* order, const std::vector<int>& cuts) const override {
    Vector scores(static_cast<Index>(cuts.size()));
    Sums left = Sums::Zero(terms_.rows());
    Sums right = total_;
    int added = 0;
    for (Index i = 0; i < scores.size(); ++i) {
      for (const int cut = cuts[i]; added < cut; ++added)
        left += terms_.col(order[added].position());
      right = total_ - left;
      scores[i] = score(left, right, added);
    }
    return scores;
  }

  Vector score_subsets(const std::vector<int>& group_of, int groups,
                       const std::vector<Subset>& subsets) const override {
    Table group_sums = Table::Zero(terms_.rows(), groups);
    std::vector<int> group_sizes(groups);
    for (Index i = 0; i < terms_.cols(); ++i) {
      group_sums.col(group_of[i]) += terms_.col(i);
      ++group_sizes[group_of[i]];
    }
    Vector scores(static_cast<Index>(subsets.size()));
    Sums left = total_;
    Sums right = total_;
    for (Index i = 0; i < scores.size(); ++i) {
      left.setZero();
      int size = 0;
      for (int group = 0; group < groups; ++group) {
        if ((subsets[i] >> group & 1U) == 0) continue;
        left += group_sums.col(group);
        size += group_sizes[group];
      }
      right = total_ - left;
      scores[i] = score(left, right, size);
    }
    return scores;
  }

  double work_per_row() const override { return 20 + 3 * static_cast<double>(terms_.rows()); }

 private:
  double score(const Sums& left, const Sums& right, int left_size) const {
    const auto right_size = static_cast<double>(terms_.cols() - left_size);
    const double inverse = 1 / (left_size * right_size);
    return statistic_(ChildSums<Sums>{left, inverse * right_size},
                      ChildSums<Sums>{right, inverse * left_size});
  }

  Table terms_;
  Sums total_;
  Statistic statistic_;
};

template <int Terms, class Statistic>
std::unique_ptr<SplitScorer> make_summed_scorer(Eigen::Matrix<double, Terms, Eigen::Dynamic> terms,
                                                Statistic statistic) {
  return std::make_unique<SummedScorer<Terms, Statistic>>(std::move(terms), std::move(statistic));
}

// Puts `values` in row `term` and their squares in the next. They are centred first, which keeps
// running variances accurate. Returns their variance.
template <class Table>
double put_centred_moments(const Eigen::Ref<const Vector>& values, Index term, Table& terms) {
  const auto centred = values.array() - values.mean();
  terms.row(term) = centred.transpose();
  terms.row(term + 1) = centred.square().transpose();
  return centred.square().mean();
}

// Puts multiplier * (x basis) in the rows from `term` on, one for each column of the basis.
inline void put_projections(const ModelMatrix& x, int arm, const Matrix& basis,
                            const Vector& multiplier, Index term, Matrix& terms) {
  Vector projected(x.height());
  for_each_block(Range{0, x.height()}, [&](Range rows) {
    for (Index j = 0; j < basis.cols(); ++j) {
      x.multiply(arm, rows, basis.col(j).data(), projected.data());
      part(terms.row(term + j), rows) =
          part(projected, rows).cwiseProduct(part(multiplier, rows)).transpose();
    }
  });
}

}  // namespace causalit
