// The search for a tree, as R calls it.
#include "estimators/scored_node.h"
#include "r_job.h"
#include "r_search.h"
#include "tree/p_values.h"
#include "tree/validate.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

// Grows the maximal tree and, given validation rows, scores its splits on them.
// `alpha` may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_grow(const Rcpp::List& data,
                     const Rcpp::IntegerVector& building,
                     const Rcpp::IntegerVector& validation, double alpha,
                     const Rcpp::List& control) {
  const Study study = study_from(data);
  const GrowthRules rules = rules_from(data, control, alpha);
  Job job(control, "Growing the tree");
  const Comparisons comparisons = comparisons_from(
      data, study, rows_from(building, study.size), job.pool());
  auto [tree, rivals, clues] = grow(comparisons, rules, job.pool());
  const bool too_few =
      validate(tree, comparisons, rows_from(validation, study.size),
               rules.minarm, job.pool());
  Rcpp::IntegerVector doubts(2);
  for (const Comparison& comparison : comparisons)
    doubts = Rcpp::pmax(doubts, doubts_to_r(comparison.roots));
  return Rcpp::List::create(
      Named("tree") = to_r(tree.nodes), Named("rivals") = to_r(rivals),
      Named("clues") = to_r(clues), Named("doubts") = doubts,
      Named("too_few_to_validate") = too_few);
}

// The rest expose single steps to the tests.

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
