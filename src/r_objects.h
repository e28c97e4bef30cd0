// Translates between R's lists and the core's types. Only the files at the
// top of src see R.
#pragma once

#include <Rcpp.h>

#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "estimators/estimator.h"
#include "tree/tree.h"

namespace causalit {

// R's own memory, never a converted copy, so the pointer lives as long as the
// call's arguments.
inline const double* doubles_from(SEXP values, Index size) {
  if (TYPEOF(values) != REALSXP || Rf_xlength(values) != size)
    Rcpp::stop("expected %d doubles", size);
  return REAL(values);
}

inline const int* integers_from(SEXP values, Index size) {
  if (TYPEOF(values) != INTSXP || Rf_xlength(values) != size)
    Rcpp::stop("expected %d integers", size);
  return INTEGER(values);
}

inline Rows rows_from(const Rcpp::IntegerVector& numbers, Index size) {
  Rows rows(numbers.begin(), numbers.end());
  for (int& row : rows) {
    if (row < 1 || row > size) Rcpp::stop("row number out of range");
    --row;
  }
  return rows;
}

inline Rows all_rows(Index size) {
  Rows rows(size);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

// Variables that a tree does not split on may have NULL values.
inline std::vector<Variable> variables_from(const Rcpp::List& variables,
                                            Index size) {
  const Rcpp::List values = variables["values"];
  const Rcpp::IntegerVector levels = variables["levels"];
  const Rcpp::LogicalVector ordered = variables["ordered"];
  std::vector<Variable> result(values.size());
  for (R_xlen_t j = 0; j < values.size(); ++j) {
    const SEXP column = values[j];
    result[j] = {Rf_isNull(column) ? nullptr : doubles_from(column, size),
                 levels[j], ordered[j] != 0};
  }
  return result;
}

inline Design::Columns columns_from(const Rcpp::List& columns, Index size) {
  Design::Columns result(columns.size());
  for (R_xlen_t j = 0; j < columns.size(); ++j)
    result[j] = doubles_from(columns[j], size);
  return result;
}

inline Family family_from(const std::string& name) {
  if (name == "binomial") return Family::binomial;
  return name == "poisson" ? Family::poisson : Family::gaussian;
}

inline Estimand estimand_from(const std::string& name) {
  if (name == "ATT" || name == "ATC") return Estimand::one_arm;
  return name == "ATO" ? Estimand::ato : Estimand::ate;
}

inline void read_model(const Rcpp::List& from, const Study& study,
                       Model& model) {
  if (from.containsElementNamed("predictions")) {
    model.predictions.emplace(
        doubles_from(from["predictions"], study.arms * study.size), study.size,
        study.arms);
  } else if (from.containsElementNamed("under")) {
    const Rcpp::List under = from["under"];
    std::vector<Design::Columns> columns(study.arms);
    for (int arm = 0; arm < study.arms; ++arm)
      columns[arm] = columns_from(under.at(arm), study.size);
    model.design.emplace(std::move(columns), study.size,
                         Rcpp::as<bool>(from["intercept"]),
                         Rcpp::as<bool>(from["by_arm"]));
  }
}

inline void read_sampling_design(const Rcpp::List& from, Study& study) {
  const auto entry = [&](const char* name) -> SEXP {
    return from.containsElementNamed(name) ? SEXP(from[name]) : R_NilValue;
  };
  const auto codes = [&](const char* name) {
    const SEXP values = entry(name);
    return Rf_isNull(values) ? nullptr : integers_from(values, study.size);
  };
  study.cluster = codes("cluster");
  study.stratum = codes("strata");
  study.stratum_units = codes("stratum_units");
  study.second_cluster = codes("second_cluster");
  const SEXP replicates = entry("replicates");
  if (Rf_isNull(replicates)) return;
  study.replicate_count = Rf_nrows(replicates);
  study.replicates =
      doubles_from(replicates, study.replicate_count * study.size);
  study.replicate_freedom = from["replicate_df"];
}

// The list is made by core_study() in R.
inline Study study_from(const Rcpp::List& from) {
  Study study;
  const SEXP arm = from["arm"];
  study.size = Rf_xlength(arm);
  study.arm = integers_from(arm, study.size);
  study.arms = from["arms"];
  const int* contrast = integers_from(from["contrast"], 2);
  study.contrast = {contrast[0], contrast[1]};
  const SEXP weights = from["weights"];
  if (!Rf_isNull(weights)) study.weight = doubles_from(weights, study.size);
  read_sampling_design(from, study);
  study.outcome = doubles_from(from["y"], study.size);
  study.variables = variables_from(from["variables"], study.size);
  read_model(from["propensity"], study, study.models[kPropensity]);
  read_model(from["outcome"], study, study.models[kOutcome]);
  study.models[kOutcome].family = family_from(from["family"]);
  study.estimator = make_estimator(from["estimator"]);
  const auto nuisance = Rcpp::as<std::string>(from["nuisance"]);
  study.refit = nuisance == "node"    ? Refit::node
                : nuisance == "child" ? Refit::child
                                      : Refit::root;
  study.clip = from["clip"];
  study.estimand = estimand_from(from["estimand"]);
  study.target_arm = from["target_arm"];
  if (Rcpp::as<std::string>(from["scale"]) == "ratio")
    study.scale = Scale::ratio;
  study.is_risk = from["is_risk"];
  std::copy_n(doubles_from(from["bounds"], 2), 2, study.bounds.begin());
  study.negligible = negligible_difference(
      Eigen::Map<const Vector>(study.outcome, study.size));
  return study;
}

inline Tree tree_from(const Rcpp::List& table) {
  const Rcpp::IntegerVector variable = table["variable"];
  const Rcpp::NumericVector cut = table["cut"];
  const Rcpp::NumericVector statistic = table["statistic"];
  const Rcpp::List left_levels = table["left_levels"];
  const Rcpp::LogicalVector missing_left = table["missing_left"];
  const Rcpp::LogicalVector unseen_left = table["unseen_left"];
  std::vector<Node> nodes(variable.size());
  for (R_xlen_t i = 0; i < variable.size(); ++i) {
    if (variable[i] == NA_INTEGER) continue;
    nodes[i].split = {variable[i] - 1, cut[i],
                      Rcpp::as<std::vector<bool>>(left_levels[i]),
                      missing_left[i] != 0, unseen_left[i] != 0};
    nodes[i].statistic = statistic[i];
  }
  if (table.containsElementNamed("arm")) {
    const Rcpp::IntegerVector arm = table["arm"];
    const Rcpp::IntegerVector versus = table["versus"];
    for (R_xlen_t i = 0; i < arm.size(); ++i)
      nodes[i].arms = {arm[i], versus[i]};
  }
  return Tree(std::move(nodes));
}

inline double na_if_missing(double value) {
  return std::isnan(value) ? NA_REAL : value;
}

inline int one_based(int index) { return index < 0 ? NA_INTEGER : index + 1; }

// One column of a table: field(item) for each item.
template <class Column, class Items, class Field>
Column column_of(const Items& items, const Field& field) {
  Column column(static_cast<R_xlen_t>(items.size()));
  for (R_xlen_t i = 0; i < column.size(); ++i) column[i] = field(items[i]);
  return column;
}

inline Rcpp::NumericMatrix to_r(const Eigen::Ref<const Matrix>& matrix) {
  Rcpp::NumericMatrix result(static_cast<int>(matrix.rows()),
                             static_cast<int>(matrix.cols()));
  Eigen::Map<Matrix>(result.begin(), matrix.rows(), matrix.cols()) =
      matrix.unaryExpr(&na_if_missing);
  return result;
}

inline Rcpp::List to_r(const std::vector<Node>& nodes) {
  using Integers = Rcpp::IntegerVector;
  using Doubles = Rcpp::NumericVector;
  using Flags = Rcpp::LogicalVector;
  using Rcpp::Named;
  return Rcpp::List::create(
      Named("node") =
          column_of<Integers>(nodes, [](const Node& n) { return n.number; }),
      Named("n_build") =
          column_of<Integers>(nodes, [](const Node& n) { return n.size; }),
      Named("variable") = column_of<Integers>(
          nodes, [](const Node& n) { return one_based(n.split.variable); }),
      Named("cut") = column_of<Doubles>(
          nodes, [](const Node& n) { return na_if_missing(n.split.cut); }),
      Named("left_levels") =
          column_of<Rcpp::List>(nodes,
                                [](const Node& n) {
                                  return Flags(n.split.level_goes_left.begin(),
                                               n.split.level_goes_left.end());
                                }),
      Named("missing_left") = column_of<Flags>(
          nodes, [](const Node& n) { return n.split.missing_goes_left; }),
      Named("unseen_left") = column_of<Flags>(
          nodes, [](const Node& n) { return n.split.unseen_goes_left; }),
      Named("statistic") = column_of<Doubles>(
          nodes, [](const Node& n) { return na_if_missing(n.statistic); }),
      Named("validation_statistic") = column_of<Doubles>(
          nodes,
          [](const Node& n) { return na_if_missing(n.validation_statistic); }),
      Named("p.value") = column_of<Doubles>(
          nodes,
          [](const Node& n) { return na_if_missing(std::exp(n.log_p_value)); }),
      Named("split_fallback") = column_of<Flags>(
          nodes,
          [](const Node& n) {
            return n.fell_back[kPropensity] || n.fell_back[kOutcome];
          }),
      Named("arm") =
          column_of<Integers>(nodes, [](const Node& n) { return n.arms.arm; }),
      Named("versus") = column_of<Integers>(
          nodes, [](const Node& n) { return n.arms.versus; }));
}

inline Rcpp::IntegerVector doubts_to_r(const RootModels& roots) {
  return column_of<Rcpp::IntegerVector>(roots, [](const RootModel& root) {
    return static_cast<int>(root.doubt);
  });
}

}  // namespace causalit
