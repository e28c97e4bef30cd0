#include "tree/repeated_search.h"

namespace causalit {

RepeatedSearch::RepeatedSearch(const Comparison& comparison, const Sample& node,
                               bool is_root, const GrowthRules& rules)
    : scored_(comparison.study, comparison.own_rows(node.rows()),
              comparison.roots, fits_of(comparison.roots), {is_root, true},
              node.pool()) {
  for (const int side : kArms) {
    const Range own = node.all().arm[comparison.arms.on(side)];
    for (Index i = own.begin; i < own.end(); ++i)
      position_in_node_.push_back(i);
  }
  const std::vector<Variable>& variables = comparison.study.variables;
  for (const Variable& variable : variables)
    tried_.emplace_back(scored_, variable.ordered);
  const Rows& rows = scored_.sample.rows();
  node.pool().for_each(
      static_cast<int>(variables.size()),
      200 * static_cast<double>(rows.size() * variables.size()), [&](int j) {
        const SplitRules watched{rules.minbucket, rules.minarm, false,
                                 &tried_[j]};
        if (!variables[j].ordered) {
          best_factor_split(scored_, variables[j], watched);
          return;
        }
        std::vector<Entry> order(rows.size());
        sort_rows(variables[j].values, rows, order.data());
        best_ordered_split(scored_, variables[j], order.data(), watched);
      });
}

std::vector<int> RepeatedSearch::sides_of(const Split& split) const {
  const Variable& variable = scored_.sample.study().variables[split.variable];
  std::vector<int> sides;
  sides.reserve(scored_.sample.size());
  for (const int row : scored_.sample.rows())
    sides.push_back(split.goes_left(variable, row) ? 0 : 1);
  return sides;
}

TriedSplits RepeatedSearch::only(const Split& split) const {
  TriedSplits one(scored_, /*ordered=*/false);
  one.tried(sides_of(split), 2, {Subset{1}});
  return one;
}

double RepeatedSearch::luck_of(const Split& split) const {
  return tried_[split.variable].luck_of(sides_of(split));
}

CovarianceTerms RepeatedSearch::terms(const Matrix& spread) const {
  CovarianceTerms terms;
  const Vector sizes = spread.cwiseAbs().rowwise().sum();
  // No branch depends on the rows, which come in no order.
  terms.positions.resize(position_in_node_.size() + 1);
  std::size_t count = 0;
  for (std::size_t i = 0; i < position_in_node_.size(); ++i) {
    terms.positions[count] = static_cast<int>(i);
    count += sizes[position_in_node_[i]] > 0 ? 1 : 0;
  }
  terms.positions.resize(count);
  terms.values.resize(spread.cols(),
                      static_cast<Index>(terms.positions.size()));
  for (Index k = 0; k < terms.values.cols(); ++k) {
    const int i = terms.positions[k];
    terms.values.col(k) =
        scored_.scores[i] * spread.row(position_in_node_[i]).transpose();
  }
  return terms;
}

}  // namespace causalit
