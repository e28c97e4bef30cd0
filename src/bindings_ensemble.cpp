// Ensembles, as R calls them.
#include <algorithm>
#include <numeric>

#include "ensemble/members.h"
#include "ensemble/stack.h"
#include "r_effect_model.h"
#include "r_job.h"

namespace causalit::ensemble {
namespace {

// The scores stay in R's memory.
EffectProblem problem_from(const Rcpp::List& table, const Rcpp::List& scores) {
  EffectProblem problem{table_from(table), {}, {}};
  const Rcpp::List centres = table["centres"];
  for (int j = 0; j < problem.table.width(); ++j) {
    problem.axes.emplace_back(problem.table.columns[j], problem.table.size,
                              Rcpp::as<Values>(centres[j]));
  }
  const SEXP z = scores["z"];
  const SEXP v = scores["v"];
  const SEXP cluster = scores["cluster"];
  if (Rf_xlength(z) != problem.table.size || Rf_xlength(v) != Rf_xlength(z))
    Rcpp::stop("expected %d scores", problem.table.size);
  problem.scores = {REAL(z), REAL(v),
                    Rf_isNull(cluster) ? nullptr : INTEGER(cluster)};
  return problem;
}

double mean_effect(const EffectModel& model, const CodedTable& table,
                   const std::vector<int>& rows, const Values& weights) {
  Values effects(rows.size());
  model.predict(table, rows.data(), static_cast<int>(rows.size()),
                effects.data());
  ScoreSums sums;
  for (std::size_t k = 0; k < rows.size(); ++k)
    sums.add({weights[rows[k]] * effects[k], weights[rows[k]]});
  return sums.v > 0 ? sums.z / sums.v : model.constant;
}

}  // namespace
}  // namespace causalit::ensemble

namespace ens = causalit::ensemble;

// Each column of `roles` is one fit, and gives each fold's part in it: 1 to be
// learnt from, 2 to be predicted. Returns each fit's `predictions`, a matrix of
// rows by members; and either the `members`, each averaged over the fits, or
// each fit's `means` of their predictions in the rows learnt from, weighted by
// the scores' `population`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_members(const Rcpp::List& table, const Rcpp::List& scores,
                        const std::vector<int>& fold,
                        const Rcpp::IntegerMatrix& roles,
                        const std::vector<int>& seeds, int trees, bool keep,
                        const std::string& label, const Rcpp::List& control) {
  const ens::EffectProblem problem = ens::problem_from(table, scores);
  const std::vector<int> role(roles.begin(), roles.end());
  const int folds = roles.nrow();
  const int fits = roles.ncol();
  std::vector<ens::Learnt> learnt(fits);
  const auto population = Rcpp::as<ens::Values>(scores["population"]);
  std::vector<ens::Values> means(fits);
  causalit::Job job(control, label.c_str());
  job.pool().for_each(fits, HUGE_VAL, [&](int fit) {
    ens::Lesson lesson;
    lesson.seed = seeds.at(fit);
    std::vector<int> seen;
    for (int i = 0; i < problem.table.size; ++i) {
      const int part = role.at(fit * folds + fold.at(i) - 1);
      // For the ATT, a control has a score but is not of the population.
      const bool is_scored =
          problem.scores.v[i] > 0 || problem.scores.z[i] != 0;
      if (part == 1 && is_scored) lesson.learning.push_back(i);
      if (part == 1 && population.at(i) > 0) seen.push_back(i);
      if (part == 2) lesson.wanted.push_back(i);
    }
    learnt[fit] = ens::fit_members(problem, lesson, trees, job.pool());
    if (!keep) {
      for (const ens::EffectModel& member : learnt[fit].members) {
        job.pool().checkpoint();
        means[fit].push_back(
            ens::mean_effect(member, problem.table, seen, population));
      }
      learnt[fit].members.clear();
    }
    job.pool().report_progress(1.0 / fits);
  });
  Rcpp::List predictions(fits);
  for (int fit = 0; fit < fits; ++fit) {
    const ens::Values& values = learnt[fit].predictions;
    predictions[fit] =
        Rcpp::NumericMatrix(static_cast<int>(values.size() / ens::kMembers),
                            ens::kMembers, values.begin());
  }
  Rcpp::List members(keep ? ens::kMembers : 0);
  for (R_xlen_t member = 0; member < members.size(); ++member) {
    ens::EffectModel mean;
    for (const ens::Learnt& fit : learnt)
      mean.add(fit.members[member], 1.0 / fits);
    members[member] = ens::model_to_r(mean);
  }
  return Rcpp::List::create(Rcpp::Named("predictions") = predictions,
                            Rcpp::Named("members") = members,
                            Rcpp::Named("means") = means);
}

// `rows` are numbered from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_imitate(const Rcpp::List& table, const Rcpp::List& scores,
                        const std::vector<int>& rows, int seed,
                        const Rcpp::List& control) {
  ens::Lesson lesson{rows, {}, static_cast<std::uint32_t>(seed)};
  for (int& row : lesson.learning) --row;
  causalit::Job job(control, nullptr);
  return ens::model_to_r(
      ens::imitate(ens::problem_from(table, scores), lesson, job.pool()));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_stack(const std::vector<double>& gram,
                               const std::vector<double>& cross,
                               const std::vector<double>& prior) {
  return ens::stack_weights(gram, cross, prior);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_weighted_sum(const Rcpp::List& models,
                             const std::vector<double>& weights) {
  ens::EffectModel sum;
  for (R_xlen_t k = 0; k < models.size(); ++k) {
    if (weights.at(k) != 0) sum.add(ens::model_from(models[k]), weights[k]);
  }
  return ens::model_to_r(sum);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_model_effects(const Rcpp::List& model,
                                       const Rcpp::List& table,
                                       const Rcpp::List& control) {
  constexpr int kRowsPerTask = 4096;
  const ens::EffectModel stored = ens::model_from(model);
  const ens::CodedTable rows = ens::table_from(table);
  Rcpp::NumericVector result(rows.size);
  double* effects = result.begin();
  const int tasks = (rows.size + kRowsPerTask - 1) / kRowsPerTask;
  causalit::Job job(control, "Predicting");
  job.pool().for_each(tasks, HUGE_VAL, [&](int task) {
    job.pool().checkpoint();
    const int first = task * kRowsPerTask;
    std::vector<int> block(std::min(kRowsPerTask, rows.size - first));
    std::iota(block.begin(), block.end(), first);
    stored.predict(rows, block.data(), static_cast<int>(block.size()),
                   effects + first);
    job.pool().report_progress(1.0 / tasks);
  });
  return result;
}

// How far each of `rows` moves when one column at a time takes its value from
// the matching row of `others`. The result has a column for each row.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_model_changes(const Rcpp::List& model,
                                       const Rcpp::List& table,
                                       const std::vector<int>& rows,
                                       const std::vector<int>& others,
                                       const Rcpp::List& control) {
  const ens::EffectModel stored = ens::model_from(model);
  const ens::CodedTable coded = ens::table_from(table);
  const auto count = static_cast<int>(rows.size());
  Rcpp::NumericMatrix result(coded.width(), count);
  double* changes = result.begin();
  causalit::Job job(control, nullptr);
  job.pool().for_each(count, HUGE_VAL, [&](int i) {
    stored.add_changes(coded, rows[i] - 1, others.at(i) - 1,
                       changes + static_cast<R_xlen_t>(i) * coded.width());
  });
  return result;
}
