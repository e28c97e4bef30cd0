#include "estimators/overlap.h"

#include <algorithm>
#include <cmath>

namespace causalit {
namespace {

// Evenly spaced rows of a node, with weights that sum to 1. A gap that matters
// shows in this many, so a large node costs no more than a small one.
struct Probes {
  Rows rows;
  std::vector<double> weights;
};

Probes probes_of(const Sample& sample, const Vector& weights, Range range) {
  constexpr Index kMostProbes = 1000;
  const Index count = std::min(range.size, kMostProbes);
  Probes probes;
  double total = 0;
  for (Index k = 0; k < count; ++k) {
    const Index i = range.begin + k * range.size / count;
    probes.rows.push_back(sample.rows()[i]);
    probes.weights.push_back(weights[i]);
    total += weights[i];
  }
  for (double& weight : probes.weights) weight = total > 0 ? weight / total : 0;
  return probes;
}

double share_beyond_range(const Variable& variable, const Rows& arm,
                          const Probes& population) {
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (const int row : arm) {
    lowest = std::min(lowest, variable.values[row]);
    highest = std::max(highest, variable.values[row]);
  }
  double below = 0;
  double above = 0;
  for (std::size_t i = 0; i < population.rows.size(); ++i) {
    const double value = variable.values[population.rows[i]];
    below += value < lowest ? population.weights[i] : 0;
    above += value > highest ? population.weights[i] : 0;
  }
  return std::max(below, above);
}

// A level counts only if it is too large to have been missed by chance.
double share_in_absent_levels(const Variable& variable, const Rows& arm,
                              const Probes& population) {
  constexpr double kExpectedRows = 5;
  const auto level_of = [&](int row) {
    return std::isnan(variable.values[row])
               ? 0
               : static_cast<int>(variable.values[row]);
  };
  std::vector<double> shares(variable.levels + 1);
  for (std::size_t i = 0; i < population.rows.size(); ++i)
    shares[level_of(population.rows[i])] += population.weights[i];
  for (const int row : arm) shares[level_of(row)] = 0;
  double sum = 0;
  for (const double share : shares) {
    if (share * static_cast<double>(arm.size()) >= kExpectedRows) sum += share;
  }
  return sum;
}

}  // namespace

Gaps find_gaps(const NodeModels& models, const TiltWeights& weights,
               const std::vector<Variable>& covariates, int arm,
               double arm_share) {
  constexpr double kAlmostNoChance = 0.01;
  const Sample& sample = models.sample();
  const Study& study = sample.study();
  Gaps gaps;
  const bool is_population =
      study.estimand == Estimand::one_arm && arm == study.target_arm;
  if (is_population || study.estimand == Estimand::ato) return gaps;

  const Range own = sample.all().arm[arm];
  const Rows arm_rows = probes_of(sample, weights.population, own).rows;
  const Probes population =
      probes_of(sample, weights.population, Range{0, sample.size()});
  for (const Variable& variable : covariates) {
    gaps.unmatched =
        std::max(gaps.unmatched,
                 variable.ordered
                     ? share_beyond_range(variable, arm_rows, population)
                     : share_in_absent_levels(variable, arm_rows, population));
  }
  if (!study.models[kPropensity].used()) return gaps;

  const Eigen::ArrayXd chance = models.mean(kPropensity).col(arm);
  const auto share_below = [&](double limit) {
    return (chance < limit).select(weights.population.array(), 0).sum() /
           weights.population.sum();
  };
  gaps.unmatched =
      std::max(gaps.unmatched, share_below(part(chance, own).minCoeff()));
  gaps.excluded = share_below(std::min(kAlmostNoChance, arm_share / 10));
  return gaps;
}

}  // namespace causalit
