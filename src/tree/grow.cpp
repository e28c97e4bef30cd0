#include "tree/grow.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <tuple>
#include <utility>
#include <vector>

#include "tree/node_shapes.h"
#include "tree/p_values.h"
#include "tree/sorted_rows.h"
#include "tree/split_search.h"

namespace causalit {
namespace {

// One comparison's rows, ready to be searched in any node.
struct Searchable {
  const Comparison& comparison;
  std::optional<FixedScores> fixed_scores;
  SortedRows sorted;
};

// A comparison's part of a node. `fits` are the parent's until it is searched.
struct NodePart {
  Range range;
  Fits fits;
};

// The best split on one variable, in any comparison.
struct Contender {
  Candidate candidate;
  ArmPair arms;
  std::array<bool, 2> fell_back = {false, false};
  // In a test of every shape, the variable's evidence of all kinds.
  double log_evidence = 0;
};

class Grower {
 public:
  Grower(const Comparisons& comparisons, const GrowthRules& rules,
         ThreadPool& pool)
      : variables_(comparisons.front().study.variables),
        rules_(rules),
        split_rules_{rules.minbucket, rules.minarm, rules.alpha.has_value()},
        min_size_(std::max<Index>(rules.minsplit, Index{2} * rules.minbucket)),
        pool_(pool) {
    for (const Comparison& comparison : comparisons) {
      searchables_.push_back(
          {comparison,
           fixed_scores(
               comparison.study, comparison.rows, comparison.roots,
               {true, rules.alpha.has_value(), nullptr, &comparison.weights},
               pool),
           SortedRows(variables_, comparison.rows, pool)});
      if (comparison.arms.versus == comparisons.front().arms.versus)
        ++comparisons_of_a_row_;
    }
  }

  std::vector<Node> grow_tree() {
    std::vector<NodePart> parts;
    for (const Searchable& searchable : searchables_) {
      const Comparison& comparison = searchable.comparison;
      parts.push_back({Range{0, static_cast<Index>(comparison.rows.size())},
                       fits_of(comparison.roots)});
    }
    root_size_ = size_of(parts);
    return grow_branch(1, 0, std::move(parts));
  }

  std::vector<Node> root_rivals;
  Clues root_clues;

 private:
  // The branch below a node, in preorder.
  std::vector<Node> grow_branch(int number, int depth,
                                std::vector<NodePart> parts) {
    std::vector<Node> branch(1);
    Node& node = branch.front();
    node.number = number;
    node.size = size_of(parts);
    if (depth < rules_.maxdepth && node.size >= min_size_)
      choose_split(node, parts);
    // Every row is counted once at each depth, and a leaf settles the depths
    // below it.
    const int depths_done = node.split.exists() ? 1 : rules_.maxdepth - depth;
    pool_.report_progress(node.size / root_size_ * depths_done /
                          std::max(1, rules_.maxdepth));
    if (!node.split.exists()) return branch;

    std::array<std::vector<NodePart>, 2> sides = {parts, std::move(parts)};
    for (std::size_t i = 0; i < searchables_.size(); ++i) {
      const Range range = sides[0][i].range;
      const Index left_size = searchables_[i].sorted.split(
          range, node.split,
          depth + 1 < rules_.maxdepth ? min_size_ : range.size + 1);
      sides[0][i].range = {range.begin, left_size};
      sides[1][i].range = {range.begin + left_size, range.size - left_size};
    }
    const int smaller = std::min(size_of(sides[0]), size_of(sides[1]));
    const double work =
        smaller < min_size_
            ? 0
            : 200 * static_cast<double>(smaller * variables_.size());
    std::array<std::vector<Node>, 2> children;
    pool_.for_each(2, work, [&](int side) {
      children[side] =
          grow_branch(2 * number + side, depth + 1, std::move(sides[side]));
    });
    for (std::vector<Node>& child : children)
      std::move(child.begin(), child.end(), std::back_inserter(branch));
    return branch;
  }

  int size_of(const std::vector<NodePart>& parts) const {
    Index sum = 0;
    for (const NodePart& part : parts) sum += part.range.size;
    return static_cast<int>(sum / comparisons_of_a_row_);
  }

  double adjusted(double log_p_value, int size) const {
    return std::min(
        0.0,
        log_p_value + log_multiplicity(rules_, variables_.size(),
                                       searchables_.size(), size, root_size_));
  }

  bool is_better(const Contender& challenger, const Contender& holder) const {
    if (!rules_.every_shape)
      return is_better(challenger.candidate, holder.candidate);
    return challenger.candidate.statistic > 0 &&
           (holder.candidate.statistic == 0 ||
            beats(std::exp(challenger.log_evidence - holder.log_evidence), 1));
  }

  // Gives each contender its evidence, and the p-value of that alone. Returns
  // the p-value of all the clues.
  static double weigh(const Clues& clues, std::vector<Contender>& contenders) {
    const JointEvidence evidence(clues, contenders.size());
    const double entropy = entropy_of(clues);
    for (std::size_t j = 0; j < contenders.size(); ++j) {
      contenders[j].log_evidence = evidence.log_by_variable[j];
      contenders[j].candidate.log_p_value =
          log_p_of_evidence(evidence.log_by_variable[j], entropy);
    }
    return log_p_of_evidence(evidence.log_total, entropy);
  }

  bool is_better(const Candidate& challenger, const Candidate& holder) const {
    return rules_.alpha ? beats(-challenger.log_p_value, -holder.log_p_value)
                        : beats(challenger.statistic, holder.statistic);
  }

  void keep_rivals(std::vector<Contender> contenders, int size) {
    const auto rank = [](const Contender& contender) {
      return std::make_tuple(-contender.log_evidence,
                             contender.candidate.log_p_value,
                             -contender.candidate.statistic);
    };
    std::stable_sort(contenders.begin(), contenders.end(),
                     [&](const Contender& a, const Contender& b) {
                       return rank(a) < rank(b);
                     });
    for (const auto& [candidate, arms, fell_back, evidence] : contenders) {
      if (!(candidate.statistic > 0)) continue;
      root_rivals.push_back({1, size, candidate.split, candidate.statistic,
                             kMissing, adjusted(candidate.log_p_value, size),
                             fell_back, arms});
    }
  }

  // Offers each variable's best split in one comparison, and adds any clues.
  // Returns which of its models fell back.
  std::array<bool, 2> search(const Searchable& searchable, bool is_root,
                             NodePart& part, std::vector<Contender>& contenders,
                             Clues& clues) {
    const Comparison& comparison = searchable.comparison;
    std::array<bool, 2> fell_back = {false, false};
    Rows rows = searchable.sorted.rows(part.range);
    if (part.range.size < min_size_ ||
        comparison.study.arm[rows.front()] == comparison.study.arm[rows.back()])
      return fell_back;
    pool_.checkpoint();
    const ScoredNode::Options options{
        is_root, rules_.alpha.has_value(),
        searchable.fixed_scores ? &*searchable.fixed_scores : nullptr,
        &comparison.weights};
    const ScoredNode scored(comparison.study, std::move(rows), comparison.roots,
                            part.fits, options, pool_);
    if (scored.models) {
      part.fits = scored.models->fits();
      for (const Role role : kRoles)
        fell_back[role] = scored.models->fell_back(role);
    }

    const auto count = static_cast<int>(variables_.size());
    const double work = scored.scorer->work_per_row() *
                        static_cast<double>(part.range.size) * count;
    std::vector<double> statistics(count);
    std::vector<double> log_p_values(count);
    pool_.for_each(count, work, [&](int j) {
      const Variable& variable = variables_[j];
      Candidate candidate =
          variable.ordered
              ? best_ordered_split(scored, variable,
                                   searchable.sorted.order(j, part.range),
                                   split_rules_)
              : best_factor_split(scored, variable, split_rules_);
      candidate.split.variable = j;
      statistics[j] = candidate.statistic;
      log_p_values[j] = candidate.log_p_value;
      const Candidate& holder = contenders[j].candidate;
      // Where every p-value is 1, a variable still has a best split.
      if (holder.log_p_value == 0 && candidate.log_p_value == 0
              ? beats(candidate.statistic, holder.statistic)
              : is_better(candidate, holder))
        contenders[j] = {std::move(candidate), comparison.arms, fell_back};
    });
    if (rules_.every_shape) {
      const NodeShapes shapes(scored, searchable.sorted, part.range,
                              {statistics.begin(), statistics.end()},
                              comparison.weights.risk);
      shapes.add_clues(log_p_values, shapes.statistics(), comparison.arms,
                       clues);
    }
    return fell_back;
  }

  void choose_split(Node& node, std::vector<NodePart>& parts) {
    std::vector<Contender> contenders(variables_.size());
    Clues clues;
    for (std::size_t i = 0; i < parts.size(); ++i)
      node.fell_back = search(searchables_[i], node.number == 1, parts[i],
                              contenders, clues);
    const double log_p_of_clues =
        rules_.every_shape ? weigh(clues, contenders) : 0;
    if (node.number == 1) root_clues = std::move(clues);
    if (rules_.alpha && node.number == 1) keep_rivals(contenders, node.size);
    Contender best;
    for (Contender& contender : contenders) {
      if (is_better(contender, best)) best = std::move(contender);
    }
    if (rules_.alpha) {
      node.log_p_value = adjusted(
          rules_.every_shape ? log_p_of_clues : best.candidate.log_p_value,
          node.size);
      if (node.log_p_value >= std::log(*rules_.alpha)) return;
    }
    if (!best.candidate.split.exists()) return;
    node.split = std::move(best.candidate.split);
    node.statistic = best.candidate.statistic;
    node.fell_back = best.fell_back;
    node.arms = best.arms;
  }

  const std::vector<Variable>& variables_;
  GrowthRules rules_;
  SplitRules split_rules_;
  Index min_size_;
  ThreadPool& pool_;
  std::vector<Searchable> searchables_;
  int comparisons_of_a_row_ = 0;
  double root_size_ = 0;
};

}  // namespace

double log_multiplicity(const GrowthRules& rules, std::size_t variables,
                        std::size_t comparisons, double size,
                        double root_size) {
  const std::size_t tests =
      rules.every_shape ? 1 : std::max<std::size_t>(1, variables) * comparisons;
  return std::log(static_cast<double>(tests) * root_size / size);
}

Growth grow(const Comparisons& comparisons, const GrowthRules& rules,
            ThreadPool& pool) {
  Grower grower(comparisons, rules, pool);
  Tree tree(grower.grow_tree());
  return {std::move(tree), std::move(grower.root_rivals),
          std::move(grower.root_clues)};
}

}  // namespace causalit
