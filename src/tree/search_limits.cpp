#include "tree/search_limits.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "estimators/arm_mean.h"
#include "estimators/slopes.h"
#include "study/clusters.h"
#include "tree/evidence_test.h"
#include "tree/node_test.h"
#include "tree/repeated_search.h"

namespace causalit {
namespace {

// The rows' influences on a node's effects, in the effects' standard errors,
// are `on_means` times `to_effects`. An effect without an error has zeros.
struct NodeInfluence {
  Rows rows;
  Matrix on_means;
  Matrix to_effects;
};

NodeInfluence influence_in(const Sample& sample, const RootModels& roots,
                           const std::vector<ArmPair>& pairs) {
  const Study& study = sample.study();
  NodeModels models(sample, roots, study.refit != Refit::root, fits_of(roots));
  models.demand_rows_in_each_arm();
  models.fit(sample.all());
  const TiltWeights weights(models, study.estimand);
  NodeInfluence result{
      sample.rows(), Matrix::Zero(sample.size(), study.arms),
      Matrix::Zero(study.arms, static_cast<Index>(pairs.size()))};
  if (!(weights.population.sum() > 0)) return result;
  for (int arm = 0; arm < study.arms; ++arm) {
    if (sample.all().arm[arm].size == 0) continue;
    ArmMean mean(models, weights, arm);
    if (mean.effective_size() < kSmallArm) mean.normalise();
    if (study.scale == Scale::difference) {
      result.on_means.col(arm) = mean.influence();
    } else if (mean.mean() > 0) {
      result.on_means.col(arm) = mean.influence() / mean.mean();
    }
  }
  std::optional<Clusters> clusters;
  if (study.cluster != nullptr) clusters.emplace(sample);
  for (Index j = 0; j < result.to_effects.cols(); ++j) {
    const auto [arm, versus] = pairs[j];
    const Vector influence =
        result.on_means.col(arm) - result.on_means.col(versus);
    const double variance =
        clusters ? clusters->variance(influence) : influence.squaredNorm();
    if (!(variance > 0)) continue;
    result.to_effects(arm, j) = 1 / std::sqrt(variance);
    result.to_effects(versus, j) = -1 / std::sqrt(variance);
  }
  if (pairs.size() > 1) return result;
  // One column is less work than two.
  result.on_means = result.on_means.lazyProduct(result.to_effects).eval();
  result.to_effects.setOnes(1, 1);
  return result;
}

NodeInfluence influence_in(const Sample& sample, const SlopeScores& slopes) {
  const Vector influence = slopes.influence(sample.rows());
  const double variance = sample.study().cluster != nullptr
                              ? Clusters(sample).variance(influence)
                              : influence.squaredNorm();
  return {sample.rows(),
          influence * (variance > 0 ? 1 / std::sqrt(variance) : 0),
          Matrix::Ones(1, 1)};
}

// A comparison's rows, kept sorted down the tree as they were in growing it.
struct SortedComparison {
  const Comparison& comparison;
  SortedRows rows;
  std::vector<Range> range_of;  // By node.

  void split(const Tree& tree, int node) {
    const Range range = range_of[node];
    const int left = tree.left(node);
    const int right = tree.right(node);
    const bool is_last = tree.is_leaf(left) && tree.is_leaf(right);
    const Index size =
        rows.split(range, tree.nodes[node].split, is_last ? range.size + 1 : 1);
    range_of[left] = {range.begin, size};
    range_of[right] = {range.begin + size, range.size - size};
  }
};

// Everything that was tried in a node that was split.
class Ancestor {
 public:
  // `position_of` is by row of the study.
  Ancestor(const Sample& sample, const std::vector<int>& position_of,
           const Tree& tree, int index,
           const std::vector<SortedComparison>& comparisons,
           const GrowthRules& rules)
      : sample_(sample),
        position_of_(position_of),
        variable_(tree.nodes[index].split.variable),
        every_shape_(rules.every_shape) {
    const Node& node = tree.nodes[index];
    if (sample.study().cluster != nullptr) clusters_.emplace(sample);
    for (const auto& [comparison, sorted, range_of] : comparisons) {
      const Index treated = sample.all().arm[comparison.arms.arm].size;
      const Index controls = sample.all().arm[comparison.arms.versus].size;
      if (std::min(treated, controls) == 0 ||
          treated + controls < rules.minsplit)
        continue;
      sample.pool().checkpoint();
      searches_.emplace_back(comparison, sorted, range_of[index], sample,
                             position_of, index == 0, rules);
      splits_of_variable_ +=
          searches_.back().tried()[variable_].statistics().size();
      if (comparison.arms == node.arms) winner_ = &searches_.back();
    }
    if (winner_ == nullptr)
      throw std::invalid_argument("the tree was not grown on these rows");
    chosen_.emplace(winner_->only(node.split));
    luck_ = winner_->luck_of(node.split);
  }

  // For the effects of a node below. `is_rival` is by variable.
  void narrow(const NodeInfluence& below, const std::vector<bool>& is_rival,
              double log_threshold, std::vector<SearchLimits>& limits) const {
    std::vector<int> positions(below.rows.size());
    std::transform(below.rows.begin(), below.rows.end(), positions.begin(),
                   [&](int row) { return position_of_[row]; });
    const Matrix shared =
        clusters_ ? share_in_clusters(below.on_means, positions) : Matrix();
    const Matrix& spread = clusters_ ? shared : below.on_means;
    const auto slopes_of = [&](const TriedSplits& splits,
                               const CovarianceTerms& terms) -> Matrix {
      return splits.covariances(terms).lazyProduct(below.to_effects);
    };

    const Matrix own = slopes_of(*chosen_, winner_->terms(positions, spread));
    std::vector<NodeTest> tests;
    for (Index j = 0; j < own.cols(); ++j) {
      tests.emplace_back(winner_->tried()[variable_], chosen_->statistics()[0],
                         own(0, j));
      if (splits_of_variable_ > 1) tests[j].add_bias(luck_, limits[j]);
    }
    if (every_shape_) {
      std::vector<SearchSlopes> slopes;
      for (const RepeatedSearch& search : searches_) {
        sample_.pool().checkpoint();
        const CovarianceTerms terms = search.terms(positions, spread);
        slopes.push_back(
            {&search,
             {},
             search.shapes().covariances(terms).lazyProduct(below.to_effects)});
        for (const TriedSplits& splits : search.tried())
          slopes.back().cuts.push_back(slopes_of(splits, terms));
      }
      for (Index j = 0; j < own.cols(); ++j) {
        keep_evidence(slopes, j,
                      {winner_, variable_, chosen_->statistics()[0], own(0, j)},
                      is_rival, log_threshold, limits[j]);
      }
      return;
    }
    for (Index j = 0; j < own.cols(); ++j)
      tests[j].keep_significant(log_threshold, limits[j]);
    for (const RepeatedSearch& search : searches_) {
      sample_.pool().checkpoint();
      const CovarianceTerms terms = search.terms(positions, spread);
      for (std::size_t variable = 0; variable < is_rival.size(); ++variable) {
        const TriedSplits& rival = search.tried()[variable];
        if (!is_rival[variable] || rival.statistics().size() == 0) continue;
        const Matrix slopes = slopes_of(rival, terms);
        for (Index j = 0; j < slopes.cols(); ++j)
          tests[j].keep_ahead_of(rival, slopes.col(j), limits[j]);
      }
    }
  }

 private:
  // Through their clusters, influences reach the rest of the node. `positions`
  // become all of the node's.
  Matrix share_in_clusters(const Matrix& influences,
                           std::vector<int>& positions) const {
    Matrix spread = Matrix::Zero(sample_.size(), influences.cols());
    for (Index i = 0; i < influences.rows(); ++i)
      spread.row(positions[i]) = influences.row(i);
    for (Index arm = 0; arm < spread.cols(); ++arm)
      spread.col(arm) = clusters_->spread(spread.col(arm));
    positions.resize(sample_.size());
    std::iota(positions.begin(), positions.end(), 0);
    return spread;
  }

  const Sample& sample_;
  const std::vector<int>& position_of_;
  int variable_;
  bool every_shape_;
  std::optional<Clusters> clusters_;
  std::deque<RepeatedSearch> searches_;
  const RepeatedSearch* winner_ = nullptr;
  std::optional<TriedSplits> chosen_;
  Index splits_of_variable_ = 0;
  double luck_ = 0;
};

// A variable that is split on between the two nodes is no rival: had it won
// above, the same subgroup could have been reached in another order.
std::vector<bool> rivals_between(const Tree& tree, int above, int below,
                                 std::size_t variables) {
  std::vector<bool> is_rival(variables, true);
  for (int node = above; node != below;
       node = below < tree.right(node) ? tree.left(node) : tree.right(node))
    is_rival[tree.nodes[node].split.variable] = false;
  return is_rival;
}

}  // namespace

std::vector<std::vector<SearchLimits>> search_limits(
    const Tree& tree, const Study& study, const Rows& rows,
    const Comparisons& comparisons, const GrowthRules& rules,
    const std::vector<ArmPair>& pairs, ThreadPool& pool) {
  const RoutedRows routed(tree, study, rows, pool);
  const RootModels roots =
      study.arms == 2 ? comparisons.front().roots
                      : fit_root_models(Sample(study, routed.rows(0), pool));
  std::vector<NodeInfluence> influences(tree.size());
  pool.for_each(
      tree.size() - 1, 200 * static_cast<double>(rows.size()), [&](int i) {
        const Sample sample(study, routed.rows(i + 1), pool);
        const auto& slopes = comparisons.front().weights.slopes;
        influences[i + 1] = slopes ? influence_in(sample, *slopes)
                                   : influence_in(sample, roots, pairs);
      });

  std::vector<std::vector<SearchLimits>> limits(
      tree.size(), std::vector<SearchLimits>(pairs.size()));
  const std::size_t variables = study.variables.size();
  std::vector<SortedComparison> sorted;
  for (const Comparison& comparison : comparisons) {
    const Range all{0, static_cast<Index>(comparison.rows.size())};
    sorted.push_back({comparison,
                      SortedRows(study.variables, comparison.rows, pool),
                      std::vector<Range>(tree.size(), all)});
  }
  std::vector<int> position_of(study.size);
  for (int above = 0; above < tree.size(); ++above) {
    if (tree.is_leaf(above)) continue;
    const Sample sample(study, routed.rows(above), pool);
    for (Index i = 0; i < sample.size(); ++i)
      position_of[sample.rows()[i]] = static_cast<int>(i);
    const Ancestor ancestor(sample, position_of, tree, above, sorted, rules);
    for (SortedComparison& comparison : sorted) comparison.split(tree, above);
    const auto size = static_cast<double>(sample.size());
    const double log_threshold =
        std::log(rules.alpha.value_or(1)) -
        log_multiplicity(rules, variables, comparisons.size(), size,
                         static_cast<double>(rows.size()));
    pool.for_each(tree.end(above) - above - 1,
                  20 * size * static_cast<double>(variables), [&](int offset) {
                    const int below = above + 1 + offset;
                    ancestor.narrow(
                        influences[below],
                        rivals_between(tree, above, below, variables),
                        log_threshold, limits[below]);
                  });
    pool.report_progress(2.0 / (tree.size() - 1));
  }
  return limits;
}

}  // namespace causalit
