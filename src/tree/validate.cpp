#include "tree/validate.h"

#include <algorithm>
#include <array>
#include <vector>

#include "estimators/scored_node.h"

namespace causalit {
namespace {

double split_statistic(const Tree& tree, int node, const Study& study,
                       const RoutedRows& routed, const RootModels& roots,
                       int minarm, ThreadPool& pool) {
  const int left = tree.left(node);
  // The published rule defines G as 0 where a child lacks an arm.
  if (std::min(routed.smaller_arm(left), routed.smaller_arm(tree.right(node))) <
      minarm)
    return minarm == 1 ? 0 : kMissing;
  pool.checkpoint();
  const ScoredNode scored(study, routed.rows(node), roots, fits_of(roots),
                          {node == 0, false}, pool);
  // The two children as two groups, of which the first goes left.
  std::vector<int> side(scored.sample.size(), 1);
  for (const int arm : kArms) {
    std::fill_n(side.begin() + scored.sample.all().arm[arm].begin,
                routed.count(left, arm), 0);
  }
  return scored.scorer->best_subset(side, 2, {1U}).statistic();
}

bool validate_comparison(Tree& tree, const Comparison& comparison,
                         const Rows& rows, int minarm, ThreadPool& pool) {
  const Study& study = comparison.study;
  const RootModels& building = comparison.roots;
  const auto is_own = [&](const Node& node) {
    return node.split.exists() && node.arms == comparison.arms;
  };
  if (std::none_of(tree.nodes.begin(), tree.nodes.end(), is_own)) return false;
  std::array<bool, 2> too_few = {false, false};
  const RoutedRows routed(tree, study, rows, pool);
  RootModels roots;
  if (routed.has_both_arms(0)) {
    Fits borrowed;
    for (const Role role : kRoles) {
      too_few[role] = static_cast<Index>(rows.size()) <
                      kRowsPerCoefficient * building[role].fit.rank;
      // Predictions alone hold no evidence from the validation rows, so an
      // estimator that rests wholly on the outcome model cannot borrow it.
      const bool may_borrow = study.models[kPropensity].used();
      if (too_few[role] && may_borrow) borrowed[role] = building[role].fit;
    }
    roots = fit_root_models(Sample(study, routed.rows(0), pool), borrowed);
  }
  pool.for_each(
      tree.size(), 1000 * static_cast<double>(rows.size()), [&](int node) {
        if (!is_own(tree.nodes[node])) return;
        tree.nodes[node].validation_statistic =
            split_statistic(tree, node, study, routed, roots, minarm, pool);
      });
  return too_few[kPropensity] || too_few[kOutcome];
}

}  // namespace

bool validate(Tree& tree, const Comparisons& comparisons, const Rows& rows,
              int minarm, ThreadPool& pool) {
  bool too_few = false;
  for (const Comparison& comparison : comparisons) {
    too_few |= validate_comparison(tree, comparison, comparison.own_rows(rows),
                                   minarm, pool);
  }
  return too_few;
}

}  // namespace causalit
