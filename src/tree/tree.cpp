#include "tree/tree.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace causalit {

Tree::Tree(std::vector<Node> preorder)
    : nodes(std::move(preorder)), end_(nodes.size()) {
  for (int node = size() - 1; node >= 0; --node) {
    end_[node] = is_leaf(node) ? node + 1 : end_.at(end_.at(left(node)));
  }
  if (nodes.empty() || end_[0] != size())
    throw std::invalid_argument("the nodes do not form a tree");
}

int Tree::leaf_of(const std::vector<Variable>& variables, int row) const {
  int node = 0;
  while (!is_leaf(node)) {
    const Split& split = nodes[node].split;
    node = split.goes_left(variables.at(split.variable), row) ? left(node)
                                                              : right(node);
  }
  return node;
}

std::vector<int> leaves_of(const Tree& tree,
                           const std::vector<Variable>& variables,
                           const Rows& rows, ThreadPool& pool) {
  constexpr std::size_t kRowsPerTask = 4096;
  std::vector<int> leaves(rows.size());
  const auto tasks =
      static_cast<int>((rows.size() + kRowsPerTask - 1) / kRowsPerTask);
  pool.for_each(tasks, 50 * static_cast<double>(rows.size()), [&](int task) {
    const std::size_t end = std::min(rows.size(), (task + 1) * kRowsPerTask);
    for (std::size_t i = task * kRowsPerTask; i < end; ++i)
      leaves[i] = tree.leaf_of(variables, rows[i]);
  });
  return leaves;
}

RoutedRows::RoutedRows(const Tree& tree, const Study& study, const Rows& rows,
                       ThreadPool& pool)
    : GroupedRows(study, rows, leaves_of(tree, study.variables, rows, pool),
                  tree.ends()) {}

}  // namespace causalit
