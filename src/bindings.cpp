// The functions that R calls. Rows, nodes and variables count from 1 there and
// from 0 here.
#include "r_job.h"
#include "r_objects.h"
#include "tree/prune.h"

using namespace causalit;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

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

// [[Rcpp::export(rng = false)]]
std::string core_kernels() { return kernels().name; }
