#include "tree/grow.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <utility>
#include <vector>

#include "tree/sorted_rows.h"
#include "tree/split_search.h"

namespace causalit {
namespace {

class Grower {
 public:
  Grower(const Study& study, Rows rows, const RootModels& roots,
         const GrowthRules& rules, ThreadPool& pool)
      : study_(study),
        roots_(roots),
        rules_(rules),
        split_rules_{rules.minbucket, rules.minarm, rules.alpha.has_value()},
        min_size_(std::max<Index>(rules.minsplit, Index{2} * rules.minbucket)),
        root_size_(static_cast<double>(rows.size())),
        pool_(pool),
        fixed_scores_(
            fixed_scores(study, rows, roots, rules.alpha.has_value(), pool)),
        sorted_(study.variables, std::move(rows), pool) {}

  // The branch below a node, in preorder. `fits` are the parent's.
  std::vector<Node> grow_branch(int number, int depth, Range range, Fits fits) {
    std::vector<Node> branch(1);
    Node& node = branch.front();
    node.number = number;
    node.size = static_cast<int>(range.size);
    if (depth < rules_.maxdepth && range.size >= min_size_)
      choose_split(node, range, fits);
    // Every row is counted once at each depth, and a leaf settles the depths
    // below it.
    const int depths_done = node.split.exists() ? 1 : rules_.maxdepth - depth;
    pool_.report_progress(node.size / root_size_ * depths_done /
                          std::max(1, rules_.maxdepth));
    if (!node.split.exists()) return branch;

    const Index left_size =
        sorted_.split(range, node.split,
                      depth + 1 < rules_.maxdepth ? min_size_ : range.size);
    const std::array<Range, 2> ranges = {
        Range{range.begin, left_size},
        Range{range.begin + left_size, range.size - left_size}};
    const Index smaller = std::min(ranges[0].size, ranges[1].size);
    const double work =
        smaller < min_size_
            ? 0
            : 200 * static_cast<double>(smaller * study_.variables.size());
    std::array<std::vector<Node>, 2> children;
    pool_.for_each(2, work, [&](int side) {
      children[side] =
          grow_branch(2 * number + side, depth + 1, ranges[side], fits);
    });
    for (std::vector<Node>& child : children)
      std::move(child.begin(), child.end(), std::back_inserter(branch));
    return branch;
  }

  std::vector<Node> root_rivals;

 private:
  // Bonferroni over the variables, with alpha shared among nodes by their size.
  double adjusted(double log_p_value, int size) const {
    const auto variables =
        static_cast<double>(std::max<std::size_t>(1, study_.variables.size()));
    return std::min(0.0, log_p_value + std::log(variables * root_size_ / size));
  }

  void keep_rivals(const std::vector<Candidate>& candidates, int size) {
    std::vector<const Candidate*> ranked;
    for (const Candidate& candidate : candidates) {
      if (candidate.statistic > 0) ranked.push_back(&candidate);
    }
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const Candidate* a, const Candidate* b) {
                       return std::make_pair(a->log_p_value, -a->statistic) <
                              std::make_pair(b->log_p_value, -b->statistic);
                     });
    for (const Candidate* candidate : ranked) {
      root_rivals.push_back({1, size, candidate->split, candidate->statistic,
                             kMissing, adjusted(candidate->log_p_value, size)});
    }
  }

  // Also replaces `fits` with the node's own.
  void choose_split(Node& node, Range range, Fits& fits) {
    pool_.checkpoint();
    const ScoredNode::Options options{
        node.number == 1, rules_.alpha.has_value(),
        fixed_scores_ ? &*fixed_scores_ : nullptr};
    const ScoredNode scored(study_, sorted_.rows(range), roots_, fits, options,
                            pool_);
    if (scored.models) {
      fits = scored.models->fits();
      for (const Role role : kRoles)
        node.fell_back[role] = scored.models->fell_back(role);
    }

    const auto variables = static_cast<int>(study_.variables.size());
    std::vector<Candidate> candidates(variables);
    pool_.for_each(
        variables, scored.scorer->work_per_row() * node.size * variables,
        [&](int j) {
          const Variable& variable = study_.variables[j];
          candidates[j] =
              variable.ordered
                  ? best_ordered_split(scored, variable,
                                       sorted_.order(j, range), split_rules_)
                  : best_factor_split(scored, variable, split_rules_);
          candidates[j].split.variable = j;
        });
    if (rules_.alpha && node.number == 1) keep_rivals(candidates, node.size);
    Candidate best;
    for (Candidate& candidate : candidates) {
      if (rules_.alpha ? beats(-candidate.log_p_value, -best.log_p_value)
                       : beats(candidate.statistic, best.statistic)) {
        best = std::move(candidate);
      }
    }
    if (rules_.alpha) {
      node.log_p_value = adjusted(best.log_p_value, node.size);
      if (node.log_p_value >= std::log(*rules_.alpha)) return;
    }
    if (!best.split.exists()) return;
    node.split = std::move(best.split);
    node.statistic = best.statistic;
  }

  const Study& study_;
  const RootModels& roots_;
  GrowthRules rules_;
  SplitRules split_rules_;
  Index min_size_;
  double root_size_;
  ThreadPool& pool_;
  std::optional<FixedScores> fixed_scores_;
  SortedRows sorted_;
};

}  // namespace

Growth grow(const Study& study, Rows rows, const RootModels& roots,
            const GrowthRules& rules, ThreadPool& pool) {
  const Range all{0, static_cast<Index>(rows.size())};
  Grower grower(study, std::move(rows), roots, rules, pool);
  Tree tree(grower.grow_branch(1, 0, all, fits_of(roots)));
  return {std::move(tree), std::move(grower.root_rivals)};
}

}  // namespace causalit
