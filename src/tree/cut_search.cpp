#include "tree/cut_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <vector>

#include "tree/p_values.h"

namespace causalit {
namespace {

// The fewest rows from `first` on that make a permissible child; more than the
// node has if none do.
template <class Iterator>
int smallest_child(Iterator first, const Sample& sample,
                   const SplitRules& rules) {
  const Index controls = sample.all().arm[kControl].size;
  std::array<int, 2> counts = {0, 0};
  for (int size = 1; size <= sample.size(); ++size, ++first) {
    ++counts[first->position() < controls ? kControl : kTreated];
    if (std::min(counts[kControl], counts[kTreated]) >= rules.minarm)
      return std::max(size, rules.minbucket);
  }
  return static_cast<int>(sample.size()) + 1;
}

Cuts permissible_cuts(const Sample& sample, const Entry* order,
                      const SplitRules& rules) {
  const auto size = static_cast<int>(sample.size());
  return {order, smallest_child(order, sample, rules),
          size - smallest_child(std::make_reverse_iterator(order + size),
                                sample, rules)};
}

}  // namespace

Cut best_cut(const ScoredNode& node, const Entry* order, int missing,
             const SplitRules& rules) {
  const auto size = static_cast<int>(node.sample.size());
  Cut best;
  std::vector<std::vector<int>> tried;
  const auto sweep = [&](const Entry* sequence, bool missing_first) {
    const Cuts cuts = permissible_cuts(node.sample, sequence, rules);
    if (cuts.first > cuts.last) return;
    if (rules.watcher != nullptr) {
      rules.watcher->tried(cuts);
      return;
    }
    const BestSplit found = node.scorer->best_cut(cuts);
    if (beats(found.statistic(), best.statistic)) {
      best = {found.statistic(), 0,
              found.split() - (missing_first ? missing : 0), missing_first};
    }
    if (rules.with_p_values) tried.push_back(cuts.list());
  };

  sweep(order, false);
  if (missing > 0 && missing < size) {
    std::vector<Entry> rotated(size);
    std::rotate_copy(order, order + size - missing, order + size,
                     rotated.begin());
    rotated[missing] =
        Entry(rotated[missing].position(), false);  // Already tried, mirrored.
    sweep(rotated.data(), true);
  }
  if (rules.with_p_values && best.statistic > 0) {
    double log_p = -kInfinity;
    for (const std::vector<int>& cuts : tried) {
      if (!cuts.empty())
        log_p = log_sum(log_p, log_p_ordered(best.statistic, cuts, size));
    }
    best.log_p_value = std::min(0.0, log_p);
  }
  return best;
}

Candidate best_ordered_split(const ScoredNode& node, const Variable& variable,
                             const Entry* order, const SplitRules& rules) {
  const auto size = static_cast<int>(node.sample.size());
  const auto value = [&](int i) {
    return variable.values[node.sample.rows()[order[i].position()]];
  };
  int present = size;
  while (present > 0 && std::isnan(value(present - 1))) --present;

  const Cut cut = best_cut(node, order, size - present, rules);
  Candidate candidate{Split(), cut.statistic, cut.log_p_value};
  if (cut.statistic == 0) return candidate;
  Split& split = candidate.split;
  if (cut.present_left == present) {
    split.cut = kInfinity;
  } else {
    const double below = value(cut.present_left - 1);
    const double above = value(cut.present_left);
    const double midway = (below + above) / 2;
    split.cut = midway > below ? midway : above;
  }
  const int left_size =
      cut.present_left + (cut.missing_goes_left ? size - present : 0);
  split.unseen_goes_left = 2 * left_size >= size;
  split.missing_goes_left =
      present < size ? cut.missing_goes_left : split.unseen_goes_left;
  return candidate;
}

}  // namespace causalit
