#include "tree/search_limits.h"

#include <cmath>
#include <optional>
#include <utility>

#include "estimators/arm_mean.h"
#include "study/clusters.h"
#include "tree/node_test.h"

namespace causalit {
namespace {

using Pairs = std::vector<std::array<int, 2>>;

// The rows' influences on a node's effects, in the effects' standard errors,
// are `on_means` times `to_effects`. An effect without an error has zeros.
struct NodeInfluence {
  Rows rows;
  Matrix on_means;
  Matrix to_effects;
};

NodeInfluence influence_in(const Sample& sample, const RootModels& roots,
                           const Pairs& pairs) {
  const Study& study = sample.study();
  NodeModels models(sample, roots, study.refit != Refit::root, fits_of(roots));
  models.demand_rows_in_each_arm();
  models.fit(sample.all());
  const TiltWeights weights(models, study.estimand);
  NodeInfluence result{sample.rows(), Matrix::Zero(sample.size(), 2),
                       Matrix::Zero(2, static_cast<Index>(pairs.size()))};
  if (!(weights.population.sum() > 0)) return result;
  for (const int arm : kArms) {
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
  return result;
}

// The search of one node, repeated so as to keep what it tried.
class RepeatedSearch {
 public:
  RepeatedSearch(const Study& study, Rows rows, const RootModels& roots,
                 const Node& node, bool is_root, const GrowthRules& rules,
                 ThreadPool& pool)
      : scored_(study, std::move(rows), roots, fits_of(roots), {is_root, true},
                pool),
        chosen_(scored_, true) {
    for (const Variable& variable : study.variables)
      tried_.emplace_back(scored_, variable.ordered);
    const Rows& searched = scored_.sample.rows();
    const auto variables = static_cast<int>(tried_.size());
    pool.for_each(variables, 200.0 * node.size * variables, [&](int j) {
      const Variable& variable = study.variables[j];
      const SplitRules watched{rules.minbucket, rules.minarm, false,
                               &tried_[j]};
      if (!variable.ordered) {
        best_factor_split(scored_, variable, watched);
        return;
      }
      std::vector<Entry> order(searched.size());
      sort_rows(variable.values, searched, order.data());
      best_ordered_split(scored_, variable, order.data(), watched);
    });
    std::vector<int> side;
    for (const int row : searched)
      side.push_back(
          node.split.goes_left(study.variables[node.split.variable], row) ? 0
                                                                          : 1);
    chosen_.tried(side, 2, {Subset{1}});
  }

  const TriedSplits& chosen() const { return chosen_; }
  const std::vector<TriedSplits>& tried() const { return tried_; }

  // `spread` is by position in the node, with a column for each estimate.
  CovarianceTerms terms(const Matrix& spread) const {
    CovarianceTerms terms;
    for (Index i = 0; i < spread.rows(); ++i) {
      if (!spread.row(i).isZero(0))
        terms.positions.push_back(static_cast<int>(i));
    }
    terms.values.resize(spread.cols(),
                        static_cast<Index>(terms.positions.size()));
    for (Index k = 0; k < terms.values.cols(); ++k) {
      const int i = terms.positions[k];
      terms.values.col(k) = scored_.scores[i] * spread.row(i).transpose();
    }
    return terms;
  }

 private:
  ScoredNode scored_;
  TriedSplits chosen_;
  std::vector<TriedSplits> tried_;
};

}  // namespace

std::vector<std::vector<SearchLimits>> search_limits(
    const Tree& tree, const Study& study, const Rows& rows,
    const GrowthRules& rules, const Pairs& pairs, ThreadPool& pool) {
  std::vector<std::vector<SearchLimits>> limits(
      tree.size(), std::vector<SearchLimits>(pairs.size()));
  const RoutedRows routed(tree, study, rows, pool);
  const RootModels roots = fit_root_models(Sample(study, routed.rows(0), pool));
  std::vector<NodeInfluence> influences(tree.size());
  pool.for_each(
      tree.size() - 1, 200 * static_cast<double>(rows.size()), [&](int i) {
        influences[i + 1] =
            influence_in(Sample(study, routed.rows(i + 1), pool), roots, pairs);
      });

  std::vector<int> position_of(study.size);
  for (int above = 0; above < tree.size(); ++above) {
    if (tree.is_leaf(above)) continue;
    const Sample sample(study, routed.rows(above), pool);
    for (Index i = 0; i < sample.size(); ++i)
      position_of[sample.rows()[i]] = static_cast<int>(i);
    std::optional<Clusters> clusters;
    if (study.cluster != nullptr) clusters.emplace(sample);
    const Node& node = tree.nodes[above];
    const RepeatedSearch search(study, sample.rows(), roots, node, above == 0,
                                rules, pool);
    const double log_threshold =
        std::log(rules.alpha.value_or(1) * static_cast<double>(sample.size()) /
                 static_cast<double>(rows.size() * study.variables.size()));
    pool.for_each(
        tree.end(above) - above - 1,
        20.0 * static_cast<double>(sample.size() * study.variables.size()),
        [&](int offset) {
          const int below = above + 1 + offset;
          const NodeInfluence& influence = influences[below];
          Matrix spread = Matrix::Zero(sample.size(), 2);
          for (Index i = 0; i < influence.on_means.rows(); ++i)
            spread.row(position_of[influence.rows[i]]) =
                influence.on_means.row(i);
          for (Index arm = 0; clusters && arm < spread.cols(); ++arm)
            spread.col(arm) = clusters->spread(spread.col(arm));
          const CovarianceTerms terms = search.terms(spread);
          const auto slopes = [&](const TriedSplits& tried) -> Matrix {
            return tried.covariances(terms).lazyProduct(influence.to_effects);
          };
          std::vector<NodeTest> tests(
              pairs.size(),
              {{}, &search.tried()[node.split.variable], {}, log_threshold});
          const Matrix own = slopes(search.chosen());
          for (Index j = 0; j < own.cols(); ++j)
            tests[j].chosen = {&search.chosen(), own.col(j)};
          for (const TriedSplits& tried : search.tried()) {
            if (&tried == tests[0].variable || tried.statistics().size() == 0)
              continue;
            const Matrix theirs = slopes(tried);
            for (Index j = 0; j < own.cols(); ++j)
              tests[j].rivals.push_back({&tried, theirs.col(j)});
          }
          for (std::size_t j = 0; j < tests.size(); ++j)
            tests[j].narrow(limits[below][j]);
        });
  }
  return limits;
}

}  // namespace causalit
