#include "tree/repeated_search.h"

namespace causalit {

RepeatedSearch::RepeatedSearch(const Comparison& comparison,
                               const SortedRows& sorted, Range range,
                               const Sample& node,
                               const std::vector<int>& position_of,
                               bool is_root, const GrowthRules& rules)
    : scored_(comparison.study, sorted.rows(range), comparison.roots,
              fits_of(comparison.roots),
              {is_root, true, nullptr, &comparison.weights}, node.pool()),
      own_position_(node.size(), -1) {
  int next = 0;
  for (const int row : scored_.sample.rows())
    own_position_[position_of[row]] = next++;
  const std::vector<Variable>& variables = comparison.study.variables;
  for (const Variable& variable : variables)
    tried_.emplace_back(scored_, variable.ordered);
  const auto count = static_cast<int>(variables.size());
  const double work = 60 * static_cast<double>(range.size) * count;
  node.pool().for_each(count, work, [&](int j) {
    const SplitRules watched{rules.minbucket, rules.minarm, false, &tried_[j]};
    if (variables[j].ordered) {
      best_ordered_split(scored_, variables[j], sorted.order(j, range),
                         watched);
    } else {
      best_factor_split(scored_, variables[j], watched);
    }
  });
  if (!rules.every_shape) return;
  std::vector<bool> has_split(count);
  for (int j = 0; j < count; ++j)
    has_split[j] = !tried_[j].statistics().isZero();
  shapes_ = std::make_unique<NodeShapes>(scored_, sorted, range, has_split,
                                         comparison.weights.risk);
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

CovarianceTerms RepeatedSearch::terms(const std::vector<int>& positions,
                                      const Matrix& spread) const {
  CovarianceTerms terms{{}, Matrix(spread.cols(), spread.rows())};
  terms.positions.reserve(positions.size());
  Index count = 0;
  for (Index k = 0; k < spread.rows(); ++k) {
    const int i = own_position_[positions[k]];
    if (i < 0) continue;
    terms.positions.push_back(i);
    for (Index j = 0; j < spread.cols(); ++j)
      terms.values(j, count) = scored_.scores[i] * spread(k, j);
    ++count;
  }
  terms.values.conservativeResize(Eigen::NoChange, count);
  return terms;
}

}  // namespace causalit
