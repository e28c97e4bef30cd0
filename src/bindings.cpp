// The functions that R calls. Rows, nodes and variables count from 1 there and
// from 0 here.
#include <numeric>

#include "estimators/scored_node.h"
#include "r_effects.h"
#include "r_job.h"
#include "r_objects.h"
#include "tree/effects.h"
#include "tree/grow.h"
#include "tree/p_values.h"
#include "tree/prune.h"
#include "tree/validate.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

namespace {

Rows all_rows(Index size) {
  Rows rows(size);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace

// Grows the maximal tree and, given validation rows, scores its splits on them.
// `alpha` may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_grow(const Rcpp::List& data,
                     const Rcpp::IntegerVector& building,
                     const Rcpp::IntegerVector& validation, double alpha,
                     const Rcpp::List& control) {
  const Study study = study_from(data);
  GrowthRules rules{control["minsplit"],
                    control["minbucket"],
                    control["minarm"],
                    control["maxdepth"],
                    {}};
  if (!std::isnan(alpha)) rules.alpha = alpha;
  Job job(control, "Growing the tree");
  const Comparisons comparisons =
      comparisons_of(study, rows_from(building, study.size), job.pool());
  auto [tree, rivals] = grow(comparisons, rules, job.pool());
  const bool too_few =
      validate(tree, comparisons, rows_from(validation, study.size),
               rules.minarm, job.pool());
  Rcpp::IntegerVector doubts(2);
  for (const Comparison& comparison : comparisons)
    doubts = Rcpp::pmax(doubts, doubts_to_r(comparison.roots));
  return Rcpp::List::create(
      Named("tree") = to_r(tree.nodes), Named("rivals") = to_r(rivals),
      Named("doubts") = doubts, Named("too_few_to_validate") = too_few);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_prune(const Rcpp::List& tree) {
  const PruningSequence sequence = prune(tree_from(tree));
  return Rcpp::List::create(Named("candidate") = column_of<Rcpp::IntegerVector>(
                                sequence.first_candidate, one_based),
                            Named("CP") = sequence.complexity);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_candidate_scores(const Rcpp::IntegerVector& candidate,
                                          const std::vector<double>& gain) {
  std::vector<int> first(candidate.begin(), candidate.end());
  for (int& number : first) number = number == NA_INTEGER ? -1 : number - 1;
  return candidate_scores(first, gain);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_error_gains(const Rcpp::List& tree,
                                     const Rcpp::IntegerVector& where,
                                     const std::vector<double>& target,
                                     const std::vector<double>& effects,
                                     const std::vector<double>& weights) {
  const Tree nodes = tree_from(tree);
  return squared_error_gains(nodes, rows_from(where, nodes.size()), target,
                             effects, weights);
}

// Each row's leaf, as a row of the tree's table.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_route(const Rcpp::List& tree,
                               const Rcpp::List& variables, int size,
                               const Rcpp::List& control) {
  Job job(control, nullptr);
  const std::vector<int> leaves =
      leaves_of(tree_from(tree), variables_from(variables, size),
                all_rows(size), job.pool());
  return column_of<Rcpp::IntegerVector>(leaves, one_based);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_effects(const Rcpp::List& data, const Rcpp::List& tree,
                        const Rcpp::IntegerVector& rows, bool details,
                        const Rcpp::List& control) {
  const Study study = study_from(data);
  Job job(control, "Estimating the effects");
  const TreeEffects effects =
      estimate_effects(tree_from(tree), study, rows_from(rows, study.size),
                       {Rcpp::as<bool>(data["safeguards"]),
                        variables_from(data["covariates"], study.size), details,
                        Rcpp::as<bool>(data["falls_back"])},
                       job.pool());
  return Rcpp::List::create(
      Named("nodes") = to_r(effects.nodes),
      Named("doubts") = doubts_to_r(effects.roots),
      Named("root_chances") = to_r(effects.roots[kPropensity].mean),
      Named("leaf_chances") = to_r(effects.leaf_chances),
      Named("leaf_score") = to_r(effects.leaf_score),
      Named("covariance") = to_r(effects.leaf_covariance));
}

// Each row's weight in its arm, and in the estimand's population.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_tilt(const Rcpp::NumericMatrix& chances,
                     const std::vector<int>& arm, const std::string& estimand,
                     int target, double clip) {
  const Estimand chosen = estimand_from(estimand);
  const auto size = static_cast<Index>(arm.size());
  const Eigen::Map<const ByArm> table(
      doubles_from(chances, size * chances.ncol()), size, chances.ncol());
  std::vector<RowTilt> tilts(size, {kMissing, kMissing});
  for (Index i = 0; i < size; ++i) {
    if (!std::isnan(table(i, 0)))
      tilts[i] = tilt_of(chosen, target, arm[i], table.row(i), clip);
  }
  const auto column = [&](double RowTilt::*member) {
    return column_of<Rcpp::NumericVector>(
        tilts, [&](RowTilt tilt) { return na_if_missing(tilt.*member); });
  };
  return Rcpp::List::create(Named("balancing") = column(&RowTilt::balancing),
                            Named("population") = column(&RowTilt::population));
}

// The rest expose single steps, so that tests can hold them against established
// R functions.

// The outcome model on all rows, with the HC0 variance of each row's linear
// predictor under each arm.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_glm(const Rcpp::List& data, const Rcpp::List& control) {
  const Study study = study_from(data);
  const Model& model = study.models[kOutcome];
  Job job(control, nullptr);
  const Sample sample(study, controls_first(study, all_rows(study.size)),
                      job.pool());
  Glm glm(sample.matrix(kOutcome), sample.response(kOutcome), model.family,
          model.design->by_arm(), job.pool());
  const GlmFit fit = glm.fit(sample.all());
  const Sandwich sandwich = glm.sandwich();
  const ModelMatrix x = model.design->gather(all_rows(study.size), job.pool());
  ByArm mean(study.size, study.arms);
  ByArm variance(study.size, study.arms);
  for (int arm = 0; arm < study.arms; ++arm) {
    predict(x, fit.coefficients, model.family, arm, Range{0, study.size},
            mean.col(arm).data());
    const Matrix covariance = sandwich.covariance(arm);
    variance.col(arm) = x.under[arm]
                            ->lazyProduct(covariance)
                            .cwiseProduct(*x.under[arm])
                            .rowwise()
                            .sum();
  }
  return Rcpp::List::create(
      Named("mean") = to_r(mean), Named("variance") = to_r(variance),
      Named("rank") = fit.rank, Named("converged") = fit.converged,
      Named("at_boundary") = fit.at_boundary);
}

// The root's largest statistic for sending left from `first` to `last` rows of
// `order`.
// [[Rcpp::export(rng = false)]]
double core_sweep(const Rcpp::List& data, const Rcpp::IntegerVector& order,
                  int first, int last, const Rcpp::List& control) {
  const Study study = study_from(data);
  Job job(control, nullptr);
  const Rows rows = controls_first(study, all_rows(study.size));
  const RootModels roots = fit_root_models(Sample(study, rows, job.pool()));
  const ScoredNode node(study, rows, roots, fits_of(roots), {true, false},
                        job.pool());
  std::vector<Entry> entry_of_row(study.size);
  for (Index i = 0; i < study.size; ++i) entry_of_row[rows[i]] = Entry(i, true);
  std::vector<Entry> entries;
  for (const int row : rows_from(order, study.size))
    entries.push_back(entry_of_row[row]);
  return node.scorer->best_cut({entries.data(), first, last}).statistic();
}

// [[Rcpp::export(rng = false)]]
double core_log_p_ordered(double statistic, const std::vector<int>& cuts,
                          int size) {
  return log_p_ordered(statistic, cuts, size);
}

// [[Rcpp::export(rng = false)]]
double core_log_p_unordered(double statistic, int groups) {
  return log_p_unordered(statistic, groups);
}

// [[Rcpp::export(rng = false)]]
std::string core_kernels() { return kernels().name; }
