#include "tree/validate.h"

#include <algorithm>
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

}  // namespace

std::array<bool, 2> validate(Tree& tree, const Study& study, const Rows& rows,
                             const RootModels& building, int minarm,
                             ThreadPool& pool) {
  std::array<bool, 2> too_few = {false, false};
  if (tree.is_leaf(0)) return too_few;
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
        if (tree.is_leaf(node)) return;
        tree.nodes[node].validation_statistic =
            split_statistic(tree, node, study, routed, roots, minarm, pool);
      });
  return too_few;
}

}  // namespace causalit
