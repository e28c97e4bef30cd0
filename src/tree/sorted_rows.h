// The building rows, sorted once by every ordered variable and kept sorted as
// nodes are split.
#pragma once

#include <memory>
#include <vector>

#include "estimators/split_scorer.h"
#include "tree/tree.h"

namespace causalit {

// A node is a range, the same in every sequence. Entries refer to positions
// within their node, so that a sweep reads a compact array of scores. Missing
// values come last, as one value. Nodes that do not overlap may be used on
// different threads.
class SortedRows {
 public:
  // The controls must come first, and then do so in every node.
  SortedRows(const std::vector<Variable>& variables, Rows rows,
             ThreadPool& pool);

  Rows rows(Range node) const;
  const Entry* order(int variable, Range node) const {
    return orders_[variable].get() + node.begin;
  }

  // Moves the rows that go left to the front of the node, and returns how many
  // they are. The sorted sequences are left behind unless a child has
  // `min_size` rows.
  Index split(Range node, const Split& split, Index min_size);

 private:
  const std::vector<Variable>& variables_;
  ThreadPool& pool_;
  Rows rows_;
  std::vector<std::unique_ptr<Entry[]>> orders_;
};

}  // namespace causalit
