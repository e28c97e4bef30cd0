#include "estimators/group_effects.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace causalit {
namespace {

Reporting reporting_for(const Study& study, const Rows& rows,
                        const EffectOptions& options) {
  Reporting reporting{options.safeguards,
                      {kInfinity, -kInfinity},
                      std::vector<double>(study.arms),
                      options.covariates,
                      options.time,
                      options.of_odds};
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

void record_score(const NodeModels& models, const NodeEffect& node,
                  Vector& score) {
  const Sample& sample = models.sample();
  const Study& study = sample.study();
  const TiltWeights weights(models, study.estimand);
  const std::array<double, 2>& slopes = node.slopes;
  const std::array<ArmMean, 2> arms = contrasted_means(models, weights);
  const Vector influence = slopes[kControl] * arms[kControl].influence() +
                           slopes[kTreated] * arms[kTreated].influence();
  const double size = study.weight == nullptr
                          ? static_cast<double>(sample.size())
                          : sample.weights().sum();
  for (Index i = 0; i < sample.size(); ++i) {
    const int row = sample.rows()[i];
    score[row] = node.effect + size * influence[i] / study.weight_of(row);
  }
}

void record_models(const NodeModels& models, EffectDetails& details) {
  const ByArm& chances = models.mean(kPropensity);
  for (Index i = 0; i < chances.rows(); ++i)
    details.chances.row(models.sample().rows()[i]) = chances.row(i);
  if (chances.rows() > 0 && models.mean(kOutcome).rows() > 0)
    details.scores.record(models);
}

Matrix covariance_of_cells(const GroupedRows& groups,
                           const std::vector<NodeEffect>& effects,
                           const std::vector<Influence>& influences) {
  std::vector<int> cells;
  for (int group = 0; group < groups.size(); ++group) {
    if (groups.is_cell(group)) cells.push_back(group);
  }
  const auto count = static_cast<Index>(cells.size());
  Matrix covariance(count, count);
  for (Index j = 0; j < count; ++j) {
    covariance(j, j) = effects[cells[j]].variance;
    for (Index i = 0; i < j; ++i)
      covariance(j, i) = covariance(i, j) =
          influences[cells[i]].covariance(influences[cells[j]]);
  }
  return covariance;
}

NodeEffect counts_of(const Sample& sample) {
  NodeEffect effect;
  effect.size = sample.size();
  for (const int side : kArms) {
    const Range own = sample.all().arm[sample.study().contrast.on(side)];
    effect.arm[side].size = own.size;
    effect.arm[side].outcome_sum = part(sample.response(kOutcome), own).sum();
  }
  return effect;
}

}  // namespace

RowScores::RowScores(const Study& study)
    : arms(ByArm::Zero(study.size, study.arms)),
      population(Vector::Zero(study.size)),
      balancing(Vector::Zero(study.size)) {}

void RowScores::record(const NodeModels& models) {
  const Sample& sample = models.sample();
  const TiltWeights weights(models, sample.study().estimand);
  Vector scores(sample.size());
  for (int arm = 0; arm < arms.cols(); ++arm) {
    put_arm_scores(models, weights, arm, scores);
    for (Index i = 0; i < sample.size(); ++i)
      arms(sample.rows()[i], arm) = scores[i];
  }
  for (Index i = 0; i < sample.size(); ++i) {
    population[sample.rows()[i]] = weights.population[i];
    balancing[sample.rows()[i]] = weights.balancing[i];
  }
}

GroupEffects estimate_effects(const GroupedRows& groups, const Study& study,
                              const Rows& rows, const EffectOptions& options,
                              ThreadPool& pool) {
  const Reporting reporting = reporting_for(study, rows, options);
  GroupEffects effects;
  effects.groups.resize(groups.size());
  if (groups.has_both_arms())
    effects.roots =
        fit_root_models(Sample(study, controls_first(study, rows), pool));
  std::optional<EffectDetails>& details = effects.details;
  if (options.details) {
    details = {{},
               std::vector<RowInfluences>(groups.size()),
               ByArm::Constant(study.size, study.arms, kMissing),
               Vector::Constant(study.size, kMissing),
               RowScores(study)};
  }

  std::vector<Influence> influences(groups.size());
  pool.for_each(
      groups.size(), 200 * static_cast<double>(rows.size()), [&](int group) {
        const Sample sample(study, groups.rows(group), pool);
        NodeEffect& effect = effects.groups[group] = counts_of(sample);
        // Rows of the other arms have their chances even where this contrast
        // has no effect.
        const bool is_recorded = details && groups.is_cell(group);
        const bool needs_chances =
            is_recorded && study.arms > 2 && groups.has_both_arms();
        if (!groups.has_both_arms(group) && !needs_chances) return;
        NodeModels models(sample, effects.roots,
                          study.refit != Refit::root && !groups.is_whole(group),
                          fits_of(effects.roots));
        if (options.safeguards) models.demand_rows_in_each_arm();
        if (!options.falls_back) models.accept_any_fit();
        models.fit(sample.all());
        Influence influence;
        if (groups.has_both_arms(group))
          influence = estimate_node(models, effects.roots, reporting, effect);
        if (is_recorded) record_models(models, *details);
        if (!details || !groups.has_both_arms(group)) return;
        if (is_recorded) record_score(models, effect, details->score);
        if (!std::isnan(effect.variance))
          details->influences[group] = {sample.rows(),
                                        std::move(influence.by_row),
                                        std::move(influence.by_treatment)};
        influences[group] = std::move(influence);
      });
  if (details)
    details->covariance =
        covariance_of_cells(groups, effects.groups, influences);
  return effects;
}

}  // namespace causalit
