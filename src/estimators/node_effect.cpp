#include "estimators/node_effect.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "estimators/overlap.h"
#include "estimators/small_arms.h"

namespace causalit {
namespace {

// With less than this in an arm, there is no interval.
constexpr double kLeastEffectiveSize = 5;
constexpr double kLeastEffectiveClusters = 1.5;

// Returns the mean distance by which the predictions were moved.
double limit_predictions(NodeModels& models, const Reporting& reporting) {
  if (!reporting.safeguards || !models.sample().study().models[kOutcome].design)
    return 0;
  const auto [lowest, highest] = reporting.outcome_range;
  const double margin = (highest - lowest) / 4;
  return models.limit_outcomes(lowest - margin, highest + margin);
}

void settle_means(std::array<ArmMean, 2>& arms, const NodeModels& models,
                  const TiltWeights& weights, const Reporting& reporting,
                  NodeEffect& node) {
  const Study& study = models.sample().study();
  const std::array<double, 2> bounds =
      std::isnan(study.bounds[0]) ? reporting.outcome_range : study.bounds;
  const auto is_outside = [&](const ArmMean& arm) {
    return arm.mean() < bounds[0] - study.negligible ||
           arm.mean() > bounds[1] + study.negligible;
  };
  bool any_outside = std::any_of(arms.begin(), arms.end(), is_outside);
  // The other arms count too, so that an arm has one mean in every contrast.
  for (int other = 0; other < study.arms && !any_outside; ++other) {
    any_outside = other != study.contrast.arm &&
                  other != study.contrast.versus &&
                  models.slice().arm[other].size > 0 &&
                  is_outside(ArmMean(models, weights, other));
  }
  for (const int a : kArms) {
    ArmMean& arm = arms[a];
    if (reporting.safeguards &&
        (any_outside || arm.effective_size() < kSmallArm))
      arm.normalise();
    node.out_of_range = node.out_of_range || is_outside(arm);
    node.arm[a].mean = reporting.safeguards
                           ? std::clamp(arm.mean(), bounds[0], bounds[1])
                           : arm.mean();
    // What the models leave in an arm without events is noise, and no divisor.
    if (study.scale == Scale::ratio && node.arm[a].outcome_sum <= 0)
      node.arm[a].mean = 0;
    if (reporting.of_odds && node.arm[a].size > 0 &&
        node.arm[a].outcome_sum >= static_cast<double>(node.arm[a].size))
      node.arm[a].mean = 1;
  }
  node.normalised = arms[kControl].normalised() && arms[kTreated].normalised();
}

void compare_means(Scale scale, bool of_odds, NodeEffect& node) {
  const double treated = node.arm[kTreated].mean;
  const double control = node.arm[kControl].mean;
  if (scale == Scale::difference) {
    node.effect = treated - control;
    node.slopes = {-1, 1};
    return;
  }
  const double treated_rest = of_odds ? 1 - treated : 1;
  const double control_rest = of_odds ? 1 - control : 1;
  if (!(control > 0 && treated_rest > 0)) return;
  node.effect = treated * control_rest / (control * treated_rest);
  if (node.effect > 0)
    node.slopes = {-node.effect / (control * control_rest),
                   control_rest / (control * treated_rest * treated_rest)};
}

// Satterthwaite's, from what each arm adds to the variance.
double degrees_of_freedom(const std::array<double, 2>& variances,
                          const std::array<double, 2>& freedoms) {
  const double total = variances[kControl] + variances[kTreated];
  if (!(total > 0)) return std::min(freedoms[kControl], freedoms[kTreated]);
  double sum = 0;
  for (const int arm : kArms)
    sum += std::pow(variances[arm] / total, 2) / freedoms[arm];
  return 1 / sum;
}

bool has_interval(const NodeEffect& node) {
  return std::none_of(
      node.arm.begin(), node.arm.end(), [](const ArmEvidence& arm) {
        return arm.effective_size < kLeastEffectiveSize * (1 - 1e-9) ||
               arm.effective_clusters < kLeastEffectiveClusters ||
               arm.rows_per_coefficient <= 1;
      });
}

void find_dominant(const Vector& influence, const Sample& sample,
                   const std::optional<Clusters>& clusters, NodeEffect& node) {
  if (!(node.variance > 0)) return;
  const Vector squares =
      (clusters ? clusters->sums(influence) : influence).cwiseAbs2();
  Index largest = 0;
  node.dominant_share =
      squares.maxCoeff(&largest) / std::max(squares.sum(), node.variance);
  if (clusters) {
    const std::vector<int>& of = clusters->of_position;
    largest = std::find(of.begin(), of.end(), largest) - of.begin();
  }
  node.dominant_row = sample.rows()[largest];
}

}  // namespace

Influence estimate_node(NodeModels& models, const RootModels& roots,
                        const Reporting& reporting, NodeEffect& node) {
  const Study& study = models.sample().study();
  const double moved = limit_predictions(models, reporting);
  const TiltWeights weights(models, study.estimand);
  if (!(weights.population.sum() > 0)) return {};
  std::array<ArmMean, 2> arms = contrasted_means(models, weights);
  settle_means(arms, models, weights, reporting, node);
  compare_means(study.scale, reporting.of_odds, node);
  const std::array<double, 2>& slopes = node.slopes;

  std::optional<Clusters> clusters;
  if (study.cluster != nullptr)
    node.clusters =
        static_cast<double>(clusters.emplace(models.sample()).count());
  Influence influence(models, roots, arms, slopes,
                      clusters ? &*clusters : nullptr);
  const std::array<ArmVariance, 2> variances =
      arm_variances(models, arms, reporting.time);
  double shortfall = 0;
  std::array<double, 2> parts{};
  std::array<double, 2> freedoms{};
  for (const int arm : kArms) {
    ArmEvidence& evidence = node.arm[arm];
    const int number = arms[arm].arm();
    evidence.effective_size = variances[arm].effective_size;
    evidence.rows_per_coefficient = variances[arm].rows_per_coefficient;
    if (study.models[kPropensity].used())
      evidence.weight_ratio = arms[arm].weight_ratio();
    const Gaps gaps = find_gaps(models, weights, reporting.covariates, number,
                                reporting.arm_share[number]);
    evidence.unmatched = gaps.unmatched;
    evidence.excluded = gaps.excluded;
    shortfall += slopes[arm] * slopes[arm] * variances[arm].shortfall;
    parts[arm] = slopes[arm] * slopes[arm] * variances[arm].variance;
    freedoms[arm] = variances[arm].freedom;
    if (!clusters) continue;
    evidence.effective_clusters = effective_size(
        clusters->sums(weights.balancing, models.slice().arm[number]));
    freedoms[arm] =
        std::clamp(evidence.effective_clusters - 1, 1.0, freedoms[arm]);
  }
  const double error =
      std::sqrt(variances[kControl].variance + variances[kTreated].variance) +
      study.negligible;
  node.out_of_range = node.out_of_range || moved > error / 4;
  if (study.models[kPropensity].used())
    node.normalising_shift = std::abs(arms[kTreated].normalising_shift() -
                                      arms[kControl].normalising_shift()) /
                             error;
  for (const Role role : kRoles) node.fell_back[role] = models.fell_back(role);

  if (!reporting.safeguards) {
    // A model with a coefficient for every row leaves no residual from which to
    // judge its error.
    if (roots[kOutcome].fit.rank < roots[kOutcome].rows.size())
      node.variance = influence.variance();
    node.freedom = kInfinity;
  } else if (has_interval(node) && !std::isnan(slopes[kControl])) {
    node.variance = influence.variance() + shortfall;
    node.allowance = shortfall;
    node.freedom = degrees_of_freedom(parts, freedoms);
    if (clusters)
      node.freedom = std::clamp(clusters->freedom(weights.population), 1.0,
                                std::max(1.0, node.freedom));
    // Recurrent events gather in a few people, who then decide the variance.
    if (reporting.time != nullptr) {
      const Vector totals =
          clusters ? clusters->sums(influence.by_row) : influence.by_row;
      node.freedom =
          std::min(node.freedom, freedom_of_squares(totals.cwiseAbs2()));
    }
  }
  find_dominant(influence.by_row, models.sample(), clusters, node);
  return influence;
}

}  // namespace causalit
