#include "estimators/scored_node.h"

#include <utility>

#include "base/gather.h"
#include "estimators/child_scorer.h"
#include "estimators/estimator.h"
#include "estimators/slopes.h"

namespace causalit {
namespace {

bool searches_means(const Study& study, bool for_test) {
  return !for_test && study.has_mean_effect();
}

// Scaled so that an effect is in the outcome's unit, whatever the dose's.
TiltedScores departures_of(const SlopeScores& slopes, const Rows& rows) {
  TiltedScores scores;
  const Vector damping = gather(slopes.damping, rows);
  scores.population = gather(slopes.denominator, rows).cwiseProduct(damping) /
                      slopes.treatment_unit;
  scores.arm = ByArm::Zero(scores.population.size(), 2);
  scores.arm.col(kTreated) =
      gather(slopes.departure, rows).cwiseProduct(damping);
  return scores;
}

SplitVariance split_variance(ScoredNode::Options options) {
  if (!options.for_test) return SplitVariance::own;
  if (options.weights == nullptr || !options.weights->slopes)
    return SplitVariance::pooled;
  return options.weights->slopes->is_instrumented ? SplitVariance::signed_null
                                                  : SplitVariance::null;
}

// The reverse of gather().
template <class Table>
Table scatter(const Table& by_position, const Sample& sample) {
  auto result = large_dense<Table>(sample.study().size, by_position.cols());
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < sample.size(); ++i)
      result(sample.rows()[i], j) = by_position(i, j);
  }
  return result;
}

}  // namespace

TiltedScores scores_for_search(const NodeModels& models,
                               ScoredNode::Options options) {
  const Sample& sample = models.sample();
  if (!options.for_test) return {models, sample.study().estimand};
  if (options.weights == nullptr) return {models, Estimand::ato};
  TiltedScores scores =
      options.weights->slopes
          ? departures_of(*options.weights->slopes, sample.rows())
          : TiltedScores(models, options.weights->estimand);
  if (options.weights->by_row.size() > 0) {
    const Vector weight = gather(options.weights->by_row, sample.rows());
    scores.population.array() *= weight.array();
    scores.arm.array().colwise() *= weight.array();
  }
  return scores;
}

ScoredNode::ScoredNode(const Study& study, Rows rows, const RootModels& roots,
                       Fits near, Options options, ThreadPool& pool)
    : sample(study, std::move(rows), pool) {
  if (options.fixed == nullptr) {
    models.emplace(sample, roots,
                   study.refit != Refit::root && !options.is_root,
                   std::move(near));
    models->fit(sample.all());
  }
  if (searches_means(study, options.for_test)) {
    score_means(roots, options);
  } else {
    score_ratios(roots, options);
  }
}

void ScoredNode::score_means(const RootModels& roots, Options options) {
  const Study& study = sample.study();
  if (!models) {
    scores = gather(options.fixed->plain, sample.rows());
    scorer = mean_difference_scorer(scores, study.negligible);
    return;
  }
  scores = study.estimator->effect_scores(*models);
  scorer = study.refit == Refit::child
               ? child_mean_scorer(sample, roots, models->fits(),
                                   variance_over(scores, sample.all()))
               : study.estimator->scorer(*models, scores);
}

void ScoredNode::score_ratios(const RootModels& roots, Options options) {
  const Study& study = sample.study();
  TiltedScores tilted;
  if (models) {
    tilted = scores_for_search(*models, options);
  } else {
    tilted.population = gather(options.fixed->tilted.population, sample.rows());
    tilted.arm = gather(options.fixed->tilted.arm, sample.rows());
  }
  const SearchWeights* weights = options.weights;
  if (weights != nullptr && weights->slopes &&
      !weights->slopes->is_instrumented && !options.is_root) {
    Vector bend = weights->slopes->own_bend(study, sample.rows());
    if (weights->by_row.size() > 0)
      bend.array() *= gather(weights->by_row, sample.rows()).array();
    tilted.arm.col(kTreated) -= bend;
  }
  const double effect = tilted.effect(study.scale, sample.all());
  difference = tilted.effect(Scale::difference, sample.all());
  RatioTerms terms(tilted, study.scale, effect, sample.all());
  if (models && study.refit == Refit::child) {
    scorer = child_ratio_scorer(sample, roots, models->fits(), terms, effect);
  } else {
    auto summed = ratio_scorer(terms, sample, split_variance(options));
    listing = summed.get();
    scorer = std::move(summed);
  }
  scores = std::move(terms.residual);
  base = std::move(terms.base);
}

std::optional<FixedScores> fixed_scores(const Study& study, const Rows& rows,
                                        const RootModels& roots,
                                        ScoredNode::Options options,
                                        ThreadPool& pool) {
  if (study.refit != Refit::root || study.estimator->sensitive_to())
    return std::nullopt;
  const Sample sample(study, rows, pool);
  NodeModels models(sample, roots, /*refit=*/false, {});
  models.fit(sample.all());
  FixedScores fixed;
  if (searches_means(study, options.for_test)) {
    fixed.plain = scatter(study.estimator->effect_scores(models), sample);
  } else {
    const TiltedScores tilted = scores_for_search(models, options);
    fixed.tilted.population = scatter(tilted.population, sample);
    fixed.tilted.arm = scatter(tilted.arm, sample);
  }
  return fixed;
}

}  // namespace causalit
