#include "ensemble/averaged_trees.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

#include "tree/p_values.h"

namespace causalit::ensemble {
namespace {

constexpr int kDeepest = 10;
constexpr int kFewCuts = 16;

// A column's sums in one node. Each bin but the first, which is for missing
// values, holds 2^shift codes.
struct Histogram {
  int bin_of(Code code) const {
    return code == 0 ? 0 : 1 + ((code - 1 + offset) >> shift);
  }
  int first_code(int bin) const {
    return std::max(1, ((bin - 1) << shift) + 1 - offset);
  }

  int column = -1;
  int shift = 0;
  int offset = 0;
  std::vector<ScoreSums> sums;
  std::vector<int> order;  // The bins with rows, as they are swept.
};

struct Cut {
  double gain = 0;
  int bins_left = 0;  // Of the histogram's order.
  bool missing_right = false;
};

class SubsampleGrower {
 public:
  SubsampleGrower(const ScoredRows& rows, const Values& residual,
                  const TreePlan& plan, std::uint32_t seed)
      : rows_(rows),
        residual_(residual),
        plan_(plan),
        random_(seed),
        row_weight_(rows.total / rows.table.size),
        least_dispersion_(rows.dispersion(residual) / 4),
        columns_(rows.table.width()) {
    std::iota(columns_.begin(), columns_.end(), 0);
  }

  void add_tree() {
    draw_subsample();
    const auto root = static_cast<int>(model.nodes.size());
    model.roots.push_back(root);
    model.nodes.emplace_back();
    grow(root, 0, entries_.data(), entries_.data() + entries_.size());
    // Splits that passed no test would flatter the rows that chose them.
    if (plan_.alpha > 0)
      others_.insert(others_.end(), entries_.begin(), entries_.end());
    estimate(root, others_.data(), others_.data() + others_.size(), 0);
  }

  EffectModel model;

 private:
  struct Entry {
    ScoreSums sums;
    int row;
  };

  // The standard's distributions differ between libraries; its engines do not.
  int draw_below(int limit) {
    return static_cast<int>((std::uint64_t{random_()} * limit) >> 32);
  }

  void draw_subsample() {
    entries_.clear();
    others_.clear();
    const int size = rows_.table.size;
    for (int i = 0, wanted = plan_.rows; i < size; ++i) {
      const bool is_drawn = draw_below(size - i) < wanted;
      (is_drawn ? entries_ : others_)
          .push_back({{residual_[i], rows_.v[i]}, i});
      wanted -= static_cast<int>(is_drawn);
    }
  }

  // Parts the entries as a node does, and returns the first that goes right.
  Entry* partition(const TreeNode& node, Entry* begin, Entry* end) const {
    const Code* codes = rows_.table.columns[node.column].codes;
    Entry* middle = begin;
    for (Entry* entry = begin; entry != end; ++entry) {
      const bool goes_left = !model.sends_right(node, codes[entry->row]);
      std::swap(*entry, *middle);
      middle += static_cast<int>(goes_left);
    }
    return middle;
  }

  static ScoreSums sum_of(const Entry* begin, const Entry* end) {
    ScoreSums sum;
    for (const Entry* entry = begin; entry != end; ++entry)
      sum.add(entry->sums);
    return sum;
  }

  void estimate(int at, Entry* begin, Entry* end, double parent) {
    const ScoreSums own = sum_of(begin, end);
    TreeNode& node = model.nodes[at];
    node.value = parent + (own.z - parent * own.v) /
                              (own.v + plan_.shrinking_rows * row_weight_);
    if (node.column < 0) return;
    Entry* middle = partition(node, begin, end);
    estimate(node.left, begin, middle, node.value);
    estimate(node.left + 1, middle, end, node.value);
  }

  void tabulate(int j, const Entry* begin, const Entry* end) {
    const CodedColumn& column = rows_.table.columns[j];
    Histogram& found = trial_;
    found.column = j;
    found.shift = 0;
    while (plan_.alpha == 0 && column.ordered &&
           (column.count >> found.shift) > kFewCuts)
      ++found.shift;
    found.offset = draw_below(1 << found.shift);
    found.sums.assign(found.bin_of(static_cast<Code>(column.count - 1)) + 1,
                      {});
    for (const Entry* entry = begin; entry != end; ++entry)
      found.sums[found.bin_of(column.codes[entry->row])].add(entry->sums);
    found.order.clear();
    for (int bin = 1; bin < static_cast<int>(found.sums.size()); ++bin) {
      if (found.sums[bin].v > 0) found.order.push_back(bin);
    }
    if (column.ordered) return;
    std::stable_sort(found.order.begin(), found.order.end(), [&](int a, int b) {
      return found.sums[a].z / found.sums[a].v <
             found.sums[b].z / found.sums[b].v;
    });
  }

  // The gain is the fall in the weighted sum of squares.
  Cut best_cut(const ScoreSums& all) const {
    const double least = plan_.leaf_rows * row_weight_;
    const double effect = all.z / all.v;
    const ScoreSums missing = trial_.sums[0];
    Cut best;
    for (const bool missing_right : {false, true}) {
      if (missing_right && missing.v == 0) break;
      ScoreSums left = missing_right ? ScoreSums{} : missing;
      for (int k = 0; k < static_cast<int>(trial_.order.size()); ++k) {
        const double excess = left.z - effect * left.v;
        const double weight = left.v * (all.v - left.v) / all.v;
        if (std::min(left.v, all.v - left.v) >= least &&
            excess * excess > best.gain * weight) {
          // Where no value was missing, a new one goes with the majority.
          best = {excess * excess / weight, k,
                  missing.v > 0 ? missing_right : 2 * left.v < all.v};
        }
        left.add(trial_.sums[trial_.order[k]]);
      }
    }
    return best;
  }

  // Roughly what the search of a column gains by chance, as a chi-squared.
  double head_start() const {
    const auto cuts = static_cast<double>(trial_.order.size()) - 1;
    if (cuts <= 1) return 0;
    return rows_.table.columns[trial_.column].ordered
               ? 2 * std::log1p(2 * std::log(cuts))
               : 0.9 * (cuts - 1);
  }

  bool passes_test(double statistic, const ScoreSums& all) const {
    constexpr int kSteps = 1'000'000;
    const bool has_missing = best_.sums[0].v > 0;
    double log_p = 0;
    if (rows_.table.columns[best_.column].ordered) {
      const double least = plan_.leaf_rows * row_weight_;
      std::vector<int> cuts;
      double left = best_.sums[0].v;
      for (const int bin : best_.order) {
        const auto at = static_cast<int>(kSteps * left / all.v);
        if (std::min(left, all.v - left) >= least && at < kSteps &&
            at > (cuts.empty() ? 0 : cuts.back()))
          cuts.push_back(at);
        left += best_.sums[bin].v;
      }
      log_p = log_p_ordered(statistic, cuts, kSteps) +
              (has_missing ? std::log(2.0) : 0);
    } else {
      log_p = log_p_unordered(statistic, static_cast<int>(best_.order.size()) +
                                             (has_missing ? 1 : 0));
    }
    return log_p + std::log(plan_.columns) < std::log(plan_.alpha);
  }

  double node_dispersion(const Entry* begin, const Entry* end,
                         const ScoreSums& all) const {
    const double effect = all.z / all.v;
    double squares = 0;
    for (const Entry* entry = begin; entry != end; ++entry) {
      const double residual = entry->sums.z - effect * entry->sums.v;
      squares += residual * residual;
    }
    return std::max(squares / all.v, least_dispersion_);
  }

  // Leaves the chosen column's histogram in `best_`. No gain means no split.
  Cut choose_cut(const Entry* begin, const Entry* end, const ScoreSums& all) {
    const double dispersion = node_dispersion(begin, end, all);
    Cut best;
    double best_merit = 0;
    for (int k = 0; k < plan_.columns; ++k) {
      std::swap(columns_[k], columns_[k + draw_below(rows_.table.width() - k)]);
      tabulate(columns_[k], begin, end);
      Cut cut = best_cut(all);
      cut.gain /= dispersion * rows_.inflation[columns_[k]];
      const double merit = cut.gain - head_start();
      if (cut.gain > 0 && (best.gain == 0 || merit > best_merit)) {
        best = cut;
        best_merit = merit;
        std::swap(best_, trial_);
      }
    }
    if (best.gain > 0 && plan_.alpha > 0 && !passes_test(best.gain, all))
      best.gain = 0;
    return best;
  }

  void record_split(TreeNode& node, const Cut& cut) {
    const CodedColumn& column = rows_.table.columns[best_.column];
    node.column = best_.column;
    node.left = static_cast<int>(model.nodes.size());
    node.by_level = !column.ordered;
    node.missing_right = cut.missing_right;
    if (column.ordered) {
      // Midway across any bins without rows.
      const int after = best_.order[cut.bins_left];
      const int before = cut.bins_left > 0 ? best_.order[cut.bins_left - 1] : 0;
      node.cut = before == 0 ? 1 : best_.first_code((before + after + 1) / 2);
      return;
    }
    node.cut = static_cast<int>(model.goes_right.size());
    model.goes_right.resize(node.cut + column.count, cut.missing_right ? 1 : 0);
    for (int k = 0; k < static_cast<int>(best_.order.size()); ++k)
      model.goes_right[node.cut + best_.order[k]] = k >= cut.bins_left ? 1 : 0;
  }

  void grow(int at, int depth, Entry* begin, Entry* end) {
    const ScoreSums all = sum_of(begin, end);
    if (depth == kDeepest || !(all.v >= 2 * plan_.leaf_rows * row_weight_))
      return;
    const Cut cut = choose_cut(begin, end, all);
    if (cut.gain == 0) return;
    record_split(model.nodes[at], cut);
    const TreeNode node = model.nodes[at];
    model.nodes.resize(model.nodes.size() + 2);
    Entry* middle = partition(node, begin, end);
    grow(node.left, depth + 1, begin, middle);
    grow(node.left + 1, depth + 1, middle, end);
  }

  const ScoredRows& rows_;
  const Values& residual_;
  const TreePlan& plan_;
  std::mt19937 random_;
  double row_weight_;
  double least_dispersion_;
  std::vector<int> columns_;
  std::vector<Entry> entries_;  // The subsample.
  std::vector<Entry> others_;
  Histogram trial_;
  Histogram best_;
};

}  // namespace

EffectModel average_trees(const ScoredRows& rows, const Values& residual,
                          const TreePlan& plan, std::uint32_t seed,
                          ThreadPool& pool) {
  SubsampleGrower grower(rows, residual, plan, seed);
  for (int tree = 0; tree < plan.trees; ++tree) {
    pool.checkpoint();
    grower.add_tree();
  }
  EffectModel average;
  average.add(grower.model, 1.0 / plan.trees);
  return average;
}

}  // namespace causalit::ensemble
