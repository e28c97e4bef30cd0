// A tree as a table of nodes in preorder, and the way rows go down it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "study/grouped_rows.h"

namespace causalit {

struct Split {
  int variable = -1;
  // Of a numeric variable or an ordered factor: values below it go left.
  // Infinite where the missing values stand alone.
  double cut = kMissing;
  // Of an unordered factor, for each of its levels.
  std::vector<bool> level_goes_left;
  bool missing_goes_left = false;
  // Where a value goes that the split has not met: to the larger child.
  bool unseen_goes_left = false;

  bool exists() const { return variable >= 0; }
  bool goes_left(const Variable& values, int row) const {
    const double value = values.values[row];
    if (std::isnan(value)) return missing_goes_left;
    if (values.levels > 0 && value == 0) return unseen_goes_left;
    return values.ordered
               ? value < cut
               : level_goes_left.at(static_cast<std::size_t>(value) - 1);
  }
};

struct Node {
  int number = 1;  // The root is 1, and the children of k are 2k and 2k + 1.
  int size = 0;    // Building rows.
  Split split;
  double statistic = kMissing;
  double validation_statistic = kMissing;
  double log_p_value = kMissing;
  std::array<bool, 2> fell_back = {false, false};
  ArmPair arms{};  // The comparison that chose the split.
};

class Tree {
 public:
  explicit Tree(std::vector<Node> preorder);

  int size() const { return static_cast<int>(nodes.size()); }
  bool is_leaf(int node) const { return !nodes[node].split.exists(); }
  int left(int node) const { return node + 1; }
  int right(int node) const { return end_[left(node)]; }
  // One past the last node of the branch below `node`.
  int end(int node) const { return end_[node]; }
  const std::vector<int>& ends() const { return end_; }

  int leaf_of(const std::vector<Variable>& variables, int row) const;

  std::vector<Node> nodes;

 private:
  std::vector<int> end_;
};

// The rows that reach each node: the left child's come first.
class RoutedRows : public GroupedRows {
 public:
  RoutedRows(const Tree& tree, const Study& study, const Rows& rows,
             ThreadPool& pool);
};

std::vector<int> leaves_of(const Tree& tree,
                           const std::vector<Variable>& variables,
                           const Rows& rows, ThreadPool& pool);

}  // namespace causalit
