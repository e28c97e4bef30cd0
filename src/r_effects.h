// The nodes' effects as a table for R.
#pragma once

#include <string>
#include <vector>

#include "r_objects.h"
#include "tree/effects.h"

namespace causalit {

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

}  // namespace causalit
