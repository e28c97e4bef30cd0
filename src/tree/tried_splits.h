// The splits that a test tried on one variable in one node, kept so as to ask
// how they would have fared had an estimate come out otherwise.
#pragma once

#include <cstdint>
#include <vector>

#include "tree/p_values.h"
#include "tree/split_search.h"

namespace causalit {

// What some of a node's rows add to the covariances between the sum of its
// residuals and some estimates: a column for each row, and a row for each
// estimate.
struct CovarianceTerms {
  std::vector<int> positions;
  Matrix values;
};

class TriedSplits final : public SplitWatcher {
 public:
  // The node must have been scored for a test.
  TriedSplits(const ScoredNode& node, bool ordered)
      : node_(node), ordered_(ordered) {}

  void tried(const Cuts& cuts) override;
  void tried(const std::vector<int>& group_of, int groups,
             const std::vector<Subset>& subsets) override;

  // Each split's contrast over its standard error.
  Eigen::Map<const Vector> statistics() const {
    return {statistics_.data(), static_cast<Index>(statistics_.size())};
  }
  // Their covariances with the estimates: a row for each split.
  Matrix covariances(const CovarianceTerms& terms) const;
  // Of the variable, were its largest statistic this one.
  double log_p_value(double statistic) const;
  // An estimate of how much of the best split's statistic is luck: little if it
  // stands out from its neighbours, and about 1 if distant ones do as well.
  // `sides` has 0 for the rows that it sends left, and 1 for the others.
  double luck_of(const std::vector<int>& sides) const;

 private:
  // Splits that send whole groups of rows left. Without `subsets`, split k
  // sends the groups up to k.
  struct Grouped {
    std::vector<std::uint8_t> group_of;
    int groups;
    std::vector<Subset> subsets;

    // From a column for each group, one for each split.
    Matrix left_sums(const Matrix& by_group) const;
  };

  void keep(Grouped splits, const std::vector<Contrast>& contrasts);

  const ScoredNode& node_;
  bool ordered_;
  std::vector<Grouped> grouped_;
  std::vector<double> statistics_;
  // A statistic is its left residuals' sum times the first, less its right
  // residuals' sum times the second.
  std::vector<std::array<double, 2>> multipliers_;
  std::vector<CutSpacing> spacings_;
  int levels_ = 0;
};

}  // namespace causalit
