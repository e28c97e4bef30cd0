#include "tree/search_weights.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/gather.h"
#include "learners/boosted.h"
#include "study/clusters.h"
#include "tree/confounder_test.h"
#include "tree/noise_weights.h"

namespace causalit {
namespace {

// These fits only weigh and order the rows, so they need no fine steps.
constexpr int kBinsForWeights = 48;

ScoredNode scored_root(const Comparison& comparison, ThreadPool& pool) {
  return {comparison.study,
          comparison.rows,
          comparison.roots,
          fits_of(comparison.roots),
          {true, true, nullptr, &comparison.weights},
          pool};
}

bool can_be_tested(const ScoredNode& root) {
  return root.base.sum() > 0 && root.scores.squaredNorm() > 0 &&
         root.scores.allFinite();
}

// The default learner's fit to all of a sample, without its trees.
Vector smooth_fit(const Sample& sample, const BinnedTable& table,
                  Vector response, int products) {
  LearningTask task{Family::gaussian,
                    std::move(response),
                    sample.weights(),
                    {},
                    std::vector<int>(sample.size()),
                    false,
                    1};
  if (sample.study().cluster != nullptr)
    task.cluster = Clusters(sample).of_position;
  Rows all(sample.size());
  std::iota(all.begin(), all.end(), 0);
  return fit_boosted(table, task, all, all, {products, 0}, 0, sample.pool())
      .col(0);
}

Vector by_study_row(const Vector& by_position, const Sample& sample) {
  Vector result = Vector::Zero(sample.study().size);
  for (Index i = 0; i < sample.size(); ++i)
    result[sample.rows()[i]] = by_position[i];
  return result;
}

// Each of a comparison's rows' chances of its two arms, kept off 0.
Eigen::ArrayXXd chances_within(const Comparison& comparison) {
  const double least = std::max(comparison.study.clip, 1e-6);
  return gather(comparison.roots[kPropensity].mean, comparison.rows)
      .cwiseMax(least)
      .cwiseMin(1 - least);
}

// A comparison's own ATE, ATT or ATO is about a population that is tilted from
// its rows. `chances` are those of all the arms, by row of the study.
void use_own_score(Comparison& comparison, const Study& whole,
                   const ByArm& chances, ThreadPool& pool) {
  const Sample sample(comparison.study, comparison.rows, pool);
  const auto [arm, versus] = comparison.arms;
  const bool lacks_target = whole.estimand == Estimand::one_arm &&
                            whole.target_arm != arm &&
                            whole.target_arm != versus;
  const Estimand estimand = lacks_target ? Estimand::ate : whole.estimand;
  const Eigen::ArrayXXd within = chances_within(comparison);
  const Eigen::ArrayXd overlap = within.rowwise().prod();
  Eigen::ArrayXd tilt = Eigen::ArrayXd::Ones(sample.size());
  if (estimand == Estimand::ato) tilt = overlap;
  if (estimand == Estimand::one_arm)
    tilt = within.col(comparison.study.target_arm);

  // What leads from that population to the estimand's.
  Eigen::ArrayXd further = Eigen::ArrayXd::Ones(sample.size());
  if (whole.arms > 2 && estimand != Estimand::one_arm) {
    const Eigen::ArrayXXd all =
        gather(chances, sample.rows()).cwiseMax(std::max(whole.clip, 1e-6));
    further = 1 / (all.col(arm) + all.col(versus));
    if (lacks_target) further *= all.col(whole.target_arm);
    if (estimand == Estimand::ato) {
      further = (1 / all.col(arm) + 1 / all.col(versus)) /
                all.inverse().rowwise().sum();
    }
  }
  // The part of the overlap weight that the split variables predict.
  const Vector log_weight = smooth_fit(
      sample,
      bin_variables(whole.variables, sample.rows(), pool, kBinsForWeights),
      (overlap / (tilt * further)).log(), BoostedLimits().products);
  const Vector weight = further * log_weight.array().exp();
  comparison.weights.estimand = estimand;
  comparison.weights.by_row = by_study_row(weight / weight.mean(), sample);
}

// The outcome, less the overall effect. It is cleared of the residuals too, so
// that the error of a fit to it is independent of every trend in them, even
// where one arm is the noisier.
Vector outcome_without_effect(const ScoredNode& root) {
  const Sample& sample = root.sample;
  Vector outcome = sample.response(kOutcome);
  part(outcome, sample.all().arm[kTreated]).array() -= root.difference;
  const Vector weighted = sample.weights().size() == 0
                              ? root.scores
                              : root.scores.cwiseProduct(sample.weights());
  outcome.array() -= outcome.mean();
  return outcome -
         root.scores * (weighted.dot(outcome) / weighted.dot(root.scores));
}

}  // namespace

bool are_modifiers(const Clues& clues) {
  constexpr double kLevel = 0.05;
  return log_p_together(clues) < std::log(kLevel);
}

Clues allow_for_confounders(Comparisons& comparisons, const Study& whole,
                            const Rows& rows,
                            const std::vector<Variable>& confounders,
                            ThreadPool& pool) {
  // A slope is searched with the weights that define it.
  if (confounders.empty() || whole.variables.empty() ||
      comparisons.front().weights.slopes)
    return {};
  std::vector<Variable> variables = whole.variables;
  variables.insert(variables.end(), confounders.begin(), confounders.end());
  Clues clues;
  for (const Comparison& comparison : comparisons) {
    const ScoredNode root = scored_root(comparison, pool);
    if (!can_be_tested(root)) continue;
    const Eigen::ArrayXXd within = chances_within(comparison);
    for (Clue clue : confounder_clues(
             root, bin_variables(variables, comparison.rows, pool),
             static_cast<int>(whole.variables.size()),
             (within.col(kTreated) / within.col(kControl)).log())) {
      clue.arms = comparison.arms;
      clues.push_back(clue);
    }
  }
  if (!are_modifiers(clues)) return clues;
  ByArm chances;
  if (whole.arms > 2) {
    const Sample sample(whole, controls_first(whole, rows), pool);
    chances = fit_root_models(sample)[kPropensity].mean;
  }
  for (Comparison& comparison : comparisons)
    use_own_score(comparison, whole, chances, pool);
  return clues;
}

void allow_for_noise(Comparison& comparison, ThreadPool& pool) {
  const std::vector<Variable>& variables = comparison.study.variables;
  const ScoredNode root = scored_root(comparison, pool);
  if (variables.empty() || !can_be_tested(root)) return;
  const Sample& sample = root.sample;
  BinnedTable table =
      bin_variables(variables, sample.rows(), pool, kBinsForWeights);
  SearchWeights& weights = comparison.weights;
  weights.risk = by_study_row(
      smooth_fit(sample, table, outcome_without_effect(root), 0), sample);
  table.push_back(bin_variables({Variable{weights.risk.data()}}, sample.rows(),
                                pool, kBinsForWeights)
                      .front());
  const Vector quiet =
      by_study_row(noise_weights(table, root.scores, root.base), sample);
  weights.by_row = weights.by_row.size() == 0
                       ? quiet
                       : Vector(weights.by_row.cwiseProduct(quiet));
}

Matrix root_scores(const Comparison& comparison, ThreadPool& pool) {
  const ScoredNode root = scored_root(comparison, pool);
  const TiltedScores scores = scores_for_search(
      *root.models, {true, true, nullptr, &comparison.weights});
  Matrix result(comparison.study.size, 3);
  result << by_study_row(scores.arm.col(kControl), root.sample),
      by_study_row(scores.arm.col(kTreated), root.sample),
      by_study_row(scores.population, root.sample);
  return result;
}

}  // namespace causalit
