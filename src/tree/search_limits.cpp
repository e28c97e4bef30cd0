#include "tree/search_limits.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <stdexcept>

#include "estimators/arm_mean.h"
#include "study/clusters.h"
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

// Everything that was tried in a node that was split.
class Ancestor {
 public:
  Ancestor(const Sample& sample, const Node& node, bool is_root,
           const Comparisons& comparisons, const GrowthRules& rules)
      : sample_(sample), variable_(node.split.variable) {
    if (sample.study().cluster != nullptr) clusters_.emplace(sample);
    for (const Comparison& comparison : comparisons) {
      const Index treated = sample.all().arm[comparison.arms.arm].size;
      const Index controls = sample.all().arm[comparison.arms.versus].size;
      if (std::min(treated, controls) == 0 ||
          treated + controls < rules.minsplit)
        continue;
      sample.pool().checkpoint();
      searches_.emplace_back(comparison, sample, is_root, rules);
      splits_of_variable_ +=
          searches_.back().tried()[variable_].statistics().size();
      if (comparison.arms == node.arms) winner_ = &searches_.back();
    }
    if (winner_ == nullptr)
      throw std::invalid_argument("the tree was not grown on these rows");
    chosen_.emplace(winner_->only(node.split));
    luck_ = winner_->luck_of(node.split);
  }

  // For the effects of a node below. `position_of` is by row of the study, and
  // `is_rival` by variable.
  void narrow(const NodeInfluence& below, const std::vector<int>& position_of,
              const std::vector<bool>& is_rival, double log_threshold,
              std::vector<SearchLimits>& limits) const {
    Matrix spread = Matrix::Zero(sample_.size(), below.on_means.cols());
    for (Index i = 0; i < below.on_means.rows(); ++i)
      spread.row(position_of[below.rows[i]]) = below.on_means.row(i);
    for (Index arm = 0; clusters_ && arm < spread.cols(); ++arm)
      spread.col(arm) = clusters_->spread(spread.col(arm));
    const auto slopes_of = [&](const TriedSplits& splits,
                               const CovarianceTerms& terms) -> Matrix {
      return splits.covariances(terms).lazyProduct(below.to_effects);
    };

    const Matrix own = slopes_of(*chosen_, winner_->terms(spread));
    std::vector<NodeTest> tests;
    for (Index j = 0; j < own.cols(); ++j) {
      tests.emplace_back(winner_->tried()[variable_], chosen_->statistics()[0],
                         own(0, j));
      tests[j].keep_significant(log_threshold, limits[j]);
      if (splits_of_variable_ > 1) tests[j].add_bias(luck_, limits[j]);
    }
    for (const RepeatedSearch& search : searches_) {
      sample_.pool().checkpoint();
      const CovarianceTerms terms = search.terms(spread);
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
  const Sample& sample_;
  int variable_;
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
    const GrowthRules& rules, const std::vector<ArmPair>& pairs,
    ThreadPool& pool) {
  const RoutedRows routed(tree, study, rows, pool);
  const Comparisons comparisons = comparisons_of(study, rows, pool);
  const RootModels roots =
      study.arms == 2 ? comparisons.front().roots
                      : fit_root_models(Sample(study, routed.rows(0), pool));
  std::vector<NodeInfluence> influences(tree.size());
  pool.for_each(
      tree.size() - 1, 200 * static_cast<double>(rows.size()), [&](int i) {
        influences[i + 1] =
            influence_in(Sample(study, routed.rows(i + 1), pool), roots, pairs);
      });

  std::vector<std::vector<SearchLimits>> limits(
      tree.size(), std::vector<SearchLimits>(pairs.size()));
  const std::size_t variables = study.variables.size();
  std::vector<int> position_of(study.size);
  for (int above = 0; above < tree.size(); ++above) {
    if (tree.is_leaf(above)) continue;
    const Sample sample(study, routed.rows(above), pool);
    for (Index i = 0; i < sample.size(); ++i)
      position_of[sample.rows()[i]] = static_cast<int>(i);
    const Ancestor ancestor(sample, tree.nodes[above], above == 0, comparisons,
                            rules);
    const auto size = static_cast<double>(sample.size());
    const double log_threshold =
        std::log(rules.alpha.value_or(1)) -
        log_multiplicity(variables, comparisons.size(), size,
                         static_cast<double>(rows.size()));
    pool.for_each(tree.end(above) - above - 1,
                  20 * size * static_cast<double>(variables), [&](int offset) {
                    const int below = above + 1 + offset;
                    ancestor.narrow(
                        influences[below], position_of,
                        rivals_between(tree, above, below, variables),
                        log_threshold, limits[below]);
                  });
    pool.report_progress(2.0 / (tree.size() - 1));
  }
  return limits;
}

}  // namespace causalit
