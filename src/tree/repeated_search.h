// One comparison's search in one node, repeated so as to keep what it tried.
#pragma once

#include <vector>

#include "tree/comparison.h"
#include "tree/grow.h"
#include "tree/tried_splits.h"

namespace causalit {

class RepeatedSearch {
 public:
  // `node` has the rows of all arms, and some of each of these two.
  RepeatedSearch(const Comparison& comparison, const Sample& node, bool is_root,
                 const GrowthRules& rules);
  // What was tried points into this.
  RepeatedSearch(const RepeatedSearch&) = delete;
  RepeatedSearch& operator=(const RepeatedSearch&) = delete;

  // By variable.
  const std::vector<TriedSplits>& tried() const { return tried_; }
  TriedSplits only(const Split& split) const;
  // For the split that was chosen here: see TriedSplits::luck_of().
  double luck_of(const Split& split) const;

  // `spread` has a row for each of the node's and a column for each estimate:
  // its rows' influences, through Clusters::spread() if they are dependent.
  CovarianceTerms terms(const Matrix& spread) const;

 private:
  std::vector<int> sides_of(const Split& split) const;

  ScoredNode scored_;
  std::vector<Index> position_in_node_;
  std::vector<TriedSplits> tried_;
};

}  // namespace causalit
