// Runs the core without R on one made-up study, and prints its results, so that
// two platforms can be compared. See tools/platforms.sh.
#include <cstdio>
#include <numeric>
#include <random>

#include "estimators/estimator.h"
#include "estimators/group_effects.h"
#include "followup/survival.h"
#include "learners/boosted.h"
#include "tree/grow.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)

namespace {

constexpr int kSize = 800;
constexpr int kCovariates = 3;

// The standard fixes the engine's numbers, but not those of its distributions.
double draw_uniform() {
  static std::minstd_rand engine;
  return static_cast<double>(engine()) / std::minstd_rand::modulus;
}

struct Cohort {
  Cohort() {
    std::iota(rows.begin(), rows.end(), 0);
    for (const int row : rows) {
      for (Index j = 0; j < kCovariates; ++j) x(row, j) = draw_uniform();
      arm[row] = draw_uniform() < 0.3 + 0.4 * x(row, 0) ? 1 : 0;
      const double risk =
          0.1 + 0.3 * x(row, 0) + (x(row, 1) > 0.5 ? 0.5 * arm[row] : 0);
      const double event = draw_uniform() / risk;
      const double leaving = 3 * draw_uniform();
      outcome[row] = event <= 1 ? 1 : 0;
      time[row] = std::min({event, leaving, 1.0});
      ending[row] = event < leaving ? kEvent : kCensored;
      if (time[row] == 1) ending[row] = kReachedHorizon;
      fold[row] = row % 5;
    }
  }

  Study study(const char* estimator) const {
    Study result;
    result.size = kSize;
    result.outcome = outcome.data();
    result.arm = arm.data();
    for (Index j = 0; j < kCovariates; ++j)
      result.variables.push_back({x.col(j).data(), 0, true});
    result.estimator = make_estimator(estimator);
    result.clip = 0.01;
    result.is_risk = true;
    result.negligible = negligible_difference(outcome);
    return result;
  }

  Rows rows = Rows(kSize);
  Matrix x = Matrix(kSize, kCovariates);
  Vector outcome = Vector(kSize);
  Vector time = Vector(kSize);
  std::vector<int> arm = Rows(kSize);
  std::vector<int> ending = Rows(kSize);
  std::vector<int> fold = Rows(kSize);
};

void print_tree(const char* label, const Study& study, const Rows& rows,
                std::optional<double> alpha, ThreadPool& pool) {
  const Tree tree =
      grow(comparisons_of(study, rows, pool), {100, 100, 10, 2, alpha}, pool)
          .tree;
  const GroupEffects effects = estimate_effects(
      RoutedRows(tree, study, rows, pool), study, rows, {}, pool);
  for (int i = 0; i < tree.size(); ++i) {
    const Node& node = tree.nodes[i];
    std::printf("%s %d %d %d %.12g %.12g %.12g\n", label, node.number,
                node.size, node.split.variable,
                tree.is_leaf(i) ? 0 : node.statistic, effects.groups[i].effect,
                effects.groups[i].variance);
  }
}

void print_regression_tree(const Cohort& cohort, const char* estimator,
                           const std::vector<Role>& roles, ThreadPool& pool) {
  Study study = cohort.study(estimator);
  Design::Columns columns;
  for (const Variable& variable : study.variables)
    columns.push_back(variable.values);
  for (const Role role : roles)
    study.models[role].design.emplace(std::vector(2, columns), kSize, true,
                                      role == kOutcome);
  print_tree(estimator, study, cohort.rows, std::nullopt, pool);
}

void print_tested_tree(const Cohort& cohort, ThreadPool& pool) {
  Study study = cohort.study("dr");
  const std::array<ByArm, 2> means =
      crossfit_boosted({study, cohort.rows, {cohort.fold}},
                       {BoostedLimits(), BoostedLimits()}, pool);
  for (const Role role : kRoles)
    study.models[role].predictions.emplace(means[role].data(), kSize, 2);
  study.refit = Refit::root;
  print_tree("tested", study, cohort.rows, 0.05, pool);
}

void print_pseudo_outcomes(const Cohort& cohort, ThreadPool& pool) {
  const Vector weight = Vector::Ones(kSize);
  const Timeline timeline({kSize, cohort.time.data(), cohort.ending.data(),
                           cohort.arm.data(), weight.data(), 1, 2},
                          cohort.rows);
  const HazardScores scores{cohort.x.data(), true};
  const SurvivalModel model(timeline, {scores, scores, scores}, 20, 60, pool);
  std::printf("censored %.12g %.12g\n", model.complete(false).mean(),
              model.complete(true).squaredNorm());
}

}  // namespace

int main() {
  const Cohort cohort;
  ThreadPool pool(2, [](double /*share*/) {});
  print_regression_tree(cohort, "dr", {kPropensity, kOutcome}, pool);
  print_regression_tree(cohort, "ipw", {kPropensity}, pool);
  print_regression_tree(cohort, "g", {kOutcome}, pool);
  print_tested_tree(cohort, pool);
  print_pseudo_outcomes(cohort, pool);
}
