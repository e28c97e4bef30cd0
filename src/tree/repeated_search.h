// One comparison's search in one node, repeated so as to keep what it tried.
#pragma once

#include <memory>
#include <vector>

#include "tree/comparison.h"
#include "tree/grow.h"
#include "tree/node_shapes.h"
#include "tree/sorted_rows.h"
#include "tree/tried_splits.h"

namespace causalit {

class RepeatedSearch {
 public:
  // `node` has the rows of all arms, and some of each of these two. Those are
  // `range` of the comparison's sorted rows. `position_of` gives each row's
  // place in `node`.
  RepeatedSearch(const Comparison& comparison, const SortedRows& sorted,
                 Range range, const Sample& node,
                 const std::vector<int>& position_of, bool is_root,
                 const GrowthRules& rules);
  // What was tried points into this.
  RepeatedSearch(const RepeatedSearch&) = delete;
  RepeatedSearch& operator=(const RepeatedSearch&) = delete;

  // By variable.
  const std::vector<TriedSplits>& tried() const { return tried_; }
  // Only for a test of every shape.
  const NodeShapes& shapes() const { return *shapes_; }
  TriedSplits only(const Split& split) const;
  // For the split that was chosen here: see TriedSplits::luck_of().
  double luck_of(const Split& split) const;

  // `spread` has a row for each of these positions in the node, and a column
  // for each estimate: its rows' influences, through Clusters::spread() if they
  // are dependent.
  CovarianceTerms terms(const std::vector<int>& positions,
                        const Matrix& spread) const;

 private:
  std::vector<int> sides_of(const Split& split) const;

  ScoredNode scored_;
  std::vector<int> own_position_;  // By the node's, or -1 for another arm.
  std::vector<TriedSplits> tried_;
  std::unique_ptr<NodeShapes> shapes_;
};

}  // namespace causalit
