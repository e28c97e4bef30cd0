// Finds the best split of a node on an unordered factor.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "tree/cut_search.h"
#include "tree/p_values.h"

namespace causalit {
namespace {

// With more levels than this, trying every subset takes too long.
constexpr int kMostLevelsForSubsets = 12;

// The node's rows by level. Groups are the levels present, in order, and then
// the missing values.
struct Groups {
  std::vector<int> of_position;
  std::vector<int> of_level;  // -1 for an absent level; the last element is for
                              // missing values.
  std::vector<std::array<int, 2>> arm_sizes;

  int count() const { return static_cast<int>(arm_sizes.size()); }
  bool has_missing() const { return of_level.back() >= 0; }
  int levels() const { return count() - (has_missing() ? 1 : 0); }
  int size(int group) const {
    return arm_sizes[group][kControl] + arm_sizes[group][kTreated];
  }
};

struct Grouping {
  double statistic = 0;
  std::vector<bool> goes_left;
};

Groups group_rows(const Sample& sample, const Variable& variable) {
  Groups groups{std::vector<int>(sample.size()),
                std::vector<int>(variable.levels + 1, -1),
                {}};
  std::vector<std::array<int, 2>> by_level(variable.levels + 1);
  for (const int arm : kArms) {
    const Range range = sample.all().arm[arm];
    for (Index i = range.begin; i < range.end(); ++i) {
      const double value = variable.values[sample.rows()[i]];
      groups.of_position[i] =
          std::isnan(value) ? variable.levels : static_cast<int>(value) - 1;
      ++by_level[groups.of_position[i]][arm];
    }
  }
  for (int level = 0; level <= variable.levels; ++level) {
    if (by_level[level][kControl] + by_level[level][kTreated] == 0) continue;
    groups.of_level[level] = groups.count();
    groups.arm_sizes.push_back(by_level[level]);
  }
  for (int& group : groups.of_position) group = groups.of_level[group];
  return groups;
}

Grouping best_subset(const ScoredNode& node, const Groups& groups,
                     const SplitRules& rules) {
  const auto permissible = [&](Subset subset) {
    std::array<int, 2> sizes = {0, 0};
    for (int group = 0; group < groups.count(); ++group) {
      if (!contains(subset, group)) continue;
      for (const int arm : kArms) sizes[arm] += groups.arm_sizes[group][arm];
    }
    return sizes[kControl] + sizes[kTreated] >= rules.minbucket &&
           std::min(sizes[kControl], sizes[kTreated]) >= rules.minarm;
  };
  std::vector<Subset> subsets;
  for (Subset subset = 1; subset < Subset{1} << (groups.count() - 1);
       ++subset) {
    if (permissible(subset) && permissible(~subset)) subsets.push_back(subset);
  }
  if (subsets.empty()) return {};
  if (rules.watcher != nullptr) {
    rules.watcher->tried(groups.of_position, groups.count(), subsets);
    return {};
  }
  const BestSplit found =
      node.scorer->best_subset(groups.of_position, groups.count(), subsets);
  Grouping best{found.statistic(), std::vector<bool>(groups.count())};
  for (int group = 0; group < groups.count(); ++group) {
    best.goes_left[group] = contains(found.split(), group);
  }
  return best;
}

Grouping best_cut_by_mean_score(const ScoredNode& node, const Groups& groups,
                                SplitRules rules) {
  std::vector<double> mean_score(groups.count());
  std::vector<double> base(groups.count());
  for (Index i = 0; i < node.scores.size(); ++i) {
    mean_score[groups.of_position[i]] += node.scores[i];
    base[groups.of_position[i]] += node.base.size() == 0 ? 1 : node.base[i];
  }
  for (int group = 0; group < groups.count(); ++group)
    mean_score[group] = base[group] > 0 ? mean_score[group] / base[group] : 0;
  std::vector<int> ranked(groups.count());
  std::iota(ranked.begin(), ranked.end(), 0);
  std::stable_sort(ranked.begin(), ranked.begin() + groups.levels(),
                   [&](int a, int b) { return mean_score[a] < mean_score[b]; });
  std::vector<int> start(groups.count());
  for (int i = 1; i < groups.count(); ++i)
    start[ranked[i]] = start[ranked[i - 1]] + groups.size(ranked[i - 1]);

  std::vector<Entry> order(groups.of_position.size());
  std::vector<int> next = start;
  for (Index i = 0; i < node.scores.size(); ++i) {
    const int group = groups.of_position[i];
    const int slot = next[group]++;
    order[slot] = Entry(i, slot == start[group]);
  }
  rules.with_p_values = false;
  const int missing = groups.has_missing() ? groups.size(groups.levels()) : 0;
  const Cut cut = best_cut(node, order.data(), missing, rules);
  Grouping best{cut.statistic,
                std::vector<bool>(groups.count(), cut.missing_goes_left)};
  for (int group = 0; group < groups.levels(); ++group)
    best.goes_left[group] = start[group] < cut.present_left;
  return best;
}

// The last level present goes right, unless the missing values stand there
// alone.
void orient(const Groups& groups, std::vector<bool>& goes_left) {
  const bool last = goes_left[groups.levels() - 1];
  const bool levels_together =
      std::count(goes_left.begin(), goes_left.begin() + groups.levels(),
                 last) == groups.levels();
  if (last != levels_together) goes_left.flip();
}

}  // namespace

Candidate best_factor_split(const ScoredNode& node, const Variable& variable,
                            const SplitRules& rules) {
  const Groups groups = group_rows(node.sample, variable);
  Grouping best = groups.levels() <= kMostLevelsForSubsets
                      ? best_subset(node, groups, rules)
                      : best_cut_by_mean_score(node, groups, rules);
  Candidate candidate{Split(), best.statistic, 0};
  if (best.statistic == 0) return candidate;
  if (rules.with_p_values)
    candidate.log_p_value = log_p_unordered(best.statistic, groups.count());

  orient(groups, best.goes_left);
  Index left_size = 0;
  for (int group = 0; group < groups.count(); ++group)
    left_size += best.goes_left[group] ? groups.size(group) : 0;
  Split& split = candidate.split;
  split.unseen_goes_left = 2 * left_size >= node.sample.size();
  for (const int group : groups.of_level) {
    split.level_goes_left.push_back(group < 0 ? split.unseen_goes_left
                                              : best.goes_left[group]);
  }
  split.missing_goes_left = split.level_goes_left.back();
  split.level_goes_left.pop_back();
  return candidate;
}

}  // namespace causalit
