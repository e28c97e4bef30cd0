#include "tree/effects.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace causalit {
namespace {

Reporting reporting_for(const Study& study, const Rows& rows,
                        const EffectOptions& options) {
  Reporting reporting{options.safeguards,
                      {kInfinity, -kInfinity},
                      std::vector<double>(study.arms),
                      options.covariates};
  for (const int row : rows) {
    reporting.outcome_range = {
        std::min(reporting.outcome_range[0], study.outcome[row]),
        std::max(reporting.outcome_range[1], study.outcome[row])};
    reporting.arm_share[study.arm[row]] += study.weight_of(row);
  }
  const double total = std::accumulate(reporting.arm_share.begin(),
                                       reporting.arm_share.end(), 0.0);
  for (double& share : reporting.arm_share) share /= total;
  return reporting;
}

void record_rows(const NodeModels& models, const NodeEffect& node,
                 TreeEffects& effects) {
  const Sample& sample = models.sample();
  const Study& study = sample.study();
  const TiltWeights weights(models, study.estimand);
  const std::array<double, 2> slopes = node.slopes(study.scale);
  const std::array<ArmMean, 2> arms = contrasted_means(models, weights);
  const Vector influence = slopes[kControl] * arms[kControl].influence() +
                           slopes[kTreated] * arms[kTreated].influence();
  const double size = study.weight == nullptr
                          ? static_cast<double>(sample.size())
                          : sample.weights().sum();
  for (Index i = 0; i < sample.size(); ++i) {
    const int row = sample.rows()[i];
    effects.leaf_score[row] =
        node.effect + size * influence[i] / study.weight_of(row);
  }
}

void record_chances(const NodeModels& models, TreeEffects& effects) {
  const ByArm& chances = models.mean(kPropensity);
  for (Index i = 0; i < chances.rows(); ++i)
    effects.leaf_chances.row(models.sample().rows()[i]) = chances.row(i);
}

Matrix covariance_of_leaves(const Tree& tree,
                            const std::vector<NodeEffect>& nodes,
                            const std::vector<Influence>& influences) {
  std::vector<int> leaves;
  for (int node = 0; node < tree.size(); ++node) {
    if (tree.is_leaf(node)) leaves.push_back(node);
  }
  const auto count = static_cast<Index>(leaves.size());
  Matrix covariance(count, count);
  for (Index j = 0; j < count; ++j) {
    covariance(j, j) = nodes[leaves[j]].variance;
    for (Index i = 0; i < j; ++i)
      covariance(j, i) = covariance(i, j) =
          influences[leaves[i]].covariance(influences[leaves[j]]);
  }
  return covariance;
}

}  // namespace

TreeEffects estimate_effects(const Tree& tree, const Study& study,
                             const Rows& rows, const EffectOptions& options,
                             ThreadPool& pool) {
  const RoutedRows routed(tree, study, rows, pool);
  const Reporting reporting = reporting_for(study, rows, options);
  TreeEffects effects;
  effects.nodes.resize(tree.size());
  if (routed.has_both_arms(0))
    effects.roots =
        fit_root_models(Sample(study, controls_first(study, rows), pool));
  if (options.details) {
    effects.leaf_chances.setConstant(study.size, study.arms, kMissing);
    effects.leaf_score.setConstant(study.size, kMissing);
  }

  std::vector<Influence> influences(tree.size());
  pool.for_each(
      tree.size(), 200 * static_cast<double>(rows.size()), [&](int node) {
        NodeEffect& effect = effects.nodes[node];
        const Sample sample(study, routed.rows(node), pool);
        effect.size = sample.size();
        for (const int side : kArms) {
          const Range own = sample.all().arm[study.contrast.on(side)];
          effect.arm[side].size = own.size;
          effect.arm[side].outcome_sum =
              part(sample.response(kOutcome), own).sum();
        }
        // Rows of the other arms have their chances even where this contrast
        // has no effect.
        const bool is_detailed = options.details && tree.is_leaf(node);
        const bool needs_chances =
            is_detailed && study.arms > 2 && routed.has_both_arms(0);
        if (!routed.has_both_arms(node) && !needs_chances) return;
        NodeModels models(sample, effects.roots,
                          study.refit != Refit::root && node != 0,
                          fits_of(effects.roots));
        if (options.safeguards) models.demand_rows_in_each_arm();
        if (!options.falls_back) models.accept_any_fit();
        models.fit(sample.all());
        if (is_detailed) record_chances(models, effects);
        if (!routed.has_both_arms(node)) return;
        Influence influence =
            estimate_node(models, effects.roots, reporting, effect);
        if (!is_detailed) return;
        influences[node] = std::move(influence);
        record_rows(models, effect, effects);
      });
  if (options.details)
    effects.leaf_covariance =
        covariance_of_leaves(tree, effects.nodes, influences);
  return effects;
}

}  // namespace causalit
