// The groups' effects, scores and influences, for R.
#pragma once

#include <string>
#include <vector>

#include "estimators/group_effects.h"
#include "r_objects.h"

namespace causalit {

// `groups` is made by as_groups() in R, and has those `rows`.
inline GroupedRows groups_from(const Rcpp::List& groups, const Study& study,
                               const Rows& rows) {
  const auto ends = Rcpp::as<std::vector<int>>(groups["last"]);
  const Rows cells = rows_from(groups["cell"], static_cast<Index>(ends.size()));
  if (cells.size() != rows.size()) Rcpp::stop("expected a cell for each row");
  return {study, rows, cells, ends};
}

inline Rcpp::List to_r(const std::vector<NodeEffect>& nodes) {
  Rcpp::List table;
  const auto add_doubles = [&](const std::string& name, const auto& field) {
    table[name] = column_of<Rcpp::NumericVector>(
        nodes,
        [&](const NodeEffect& node) { return na_if_missing(field(node)); });
  };
  const auto add_flags = [&](const std::string& name, const auto& field) {
    table[name] = column_of<Rcpp::LogicalVector>(nodes, field);
  };
  table["n"] = column_of<Rcpp::IntegerVector>(
      nodes,
      [](const NodeEffect& node) { return static_cast<int>(node.size); });
  add_doubles("yval", [](const NodeEffect& node) { return node.effect; });
  add_doubles("se",
              [](const NodeEffect& node) { return std::sqrt(node.variance); });
  add_doubles("allowance",
              [](const NodeEffect& node) { return node.allowance; });
  add_doubles("df", [](const NodeEffect& node) { return node.freedom; });
  add_doubles("n_clusters",
              [](const NodeEffect& node) { return node.clusters; });
  add_doubles("dominant_share",
              [](const NodeEffect& node) { return node.dominant_share; });
  table["dominant_row"] = column_of<Rcpp::IntegerVector>(
      nodes,
      [](const NodeEffect& node) { return one_based(node.dominant_row); });
  add_doubles("normalising_shift",
              [](const NodeEffect& node) { return node.normalising_shift; });
  add_flags("normalised",
            [](const NodeEffect& node) { return node.normalised; });
  add_flags("out_of_range",
            [](const NodeEffect& node) { return node.out_of_range; });
  add_flags("propensity_fallback",
            [](const NodeEffect& node) { return node.fell_back[kPropensity]; });
  add_flags("outcome_fallback",
            [](const NodeEffect& node) { return node.fell_back[kOutcome]; });
  for (const int arm : kArms) {
    const std::string suffix = arm == kTreated ? "_treated" : "_control";
    const auto add_evidence = [&](const char* name,
                                  double ArmEvidence::*member) {
      add_doubles(name + suffix, [&](const NodeEffect& node) {
        return node.arm[arm].*member;
      });
    };
    table["n" + suffix] =
        column_of<Rcpp::IntegerVector>(nodes, [&](const NodeEffect& node) {
          return static_cast<int>(node.arm[arm].size);
        });
    add_evidence("mean", &ArmEvidence::mean);
    add_evidence("events", &ArmEvidence::outcome_sum);
    add_evidence("ess", &ArmEvidence::effective_size);
    add_evidence("clusters", &ArmEvidence::effective_clusters);
    add_evidence("rows_per_coefficient", &ArmEvidence::rows_per_coefficient);
    add_evidence("unmatched", &ArmEvidence::unmatched);
    add_evidence("excluded", &ArmEvidence::excluded);
    add_evidence("weight_ratio", &ArmEvidence::weight_ratio);
  }
  return table;
}

inline Rcpp::List to_r(const RowScores& scores) {
  const auto vector = [](const Vector& values) {
    return Rcpp::NumericVector(values.data(), values.data() + values.size());
  };
  return Rcpp::List::create(
      Rcpp::Named("arms") = to_r(scores.arms),
      Rcpp::Named("population") = vector(scores.population),
      Rcpp::Named("balancing") = vector(scores.balancing));
}

// As a sparse matrix with a column for each group.
inline Rcpp::List to_r(const std::vector<RowInfluences>& groups) {
  std::vector<int> row;
  std::vector<int> column;
  std::vector<double> value;
  std::vector<double> by_treatment;
  for (std::size_t k = 0; k < groups.size(); ++k) {
    const RowInfluences& group = groups[k];
    for (std::size_t i = 0; i < group.rows.size(); ++i) {
      row.push_back(group.rows[i] + 1);
      column.push_back(static_cast<int>(k) + 1);
      value.push_back(group.whole[static_cast<Index>(i)]);
      by_treatment.push_back(group.by_treatment[static_cast<Index>(i)]);
    }
  }
  return Rcpp::List::create(
      Rcpp::Named("row") = row, Rcpp::Named("column") = column,
      Rcpp::Named("value") = value,
      Rcpp::Named("width") = static_cast<int>(groups.size()),
      Rcpp::Named("by_treatment") = by_treatment);
}

}  // namespace causalit
