// The search's rules, weights and clues, to and from R.
#pragma once

#include "r_objects.h"
#include "r_slopes.h"
#include "tree/grow.h"

namespace causalit {

// `data["search"]` is made by with_search_weights() in R, or is absent.
inline Rcpp::List search_from(const Rcpp::List& data) {
  return data.containsElementNamed("search") ? Rcpp::List(data["search"])
                                             : Rcpp::List();
}

// `alpha` may be NA.
inline GrowthRules rules_from(const Rcpp::List& data, const Rcpp::List& control,
                              double alpha) {
  GrowthRules rules{control["minsplit"],
                    control["minbucket"],
                    control["minarm"],
                    control["maxdepth"],
                    {}};
  if (!std::isnan(alpha)) rules.alpha = alpha;
  const Rcpp::List search = search_from(data);
  rules.every_shape =
      search.size() > 0 && Rcpp::as<bool>(search["every_shape"]);
  return rules;
}

inline Rcpp::List to_r(const SearchWeights& weights) {
  const auto doubles = [](const Vector& values) {
    return Rcpp::NumericVector(values.data(), values.data() + values.size());
  };
  return Rcpp::List::create(
      Rcpp::Named("estimand") = static_cast<int>(weights.estimand),
      Rcpp::Named("by_row") = doubles(weights.by_row),
      Rcpp::Named("risk") = doubles(weights.risk));
}

// `rows` must be those for which any weights were found.
inline Comparisons comparisons_from(const Rcpp::List& data, const Study& study,
                                    const Rows& rows, ThreadPool& pool) {
  Comparisons comparisons = comparisons_of(study, rows, pool);
  const auto slopes = slope_scores_from(data, study);
  for (Comparison& comparison : comparisons) comparison.weights.slopes = slopes;
  const Rcpp::List search = search_from(data);
  if (search.size() == 0) return comparisons;
  const auto by_row = [&](SEXP values) -> Vector {
    if (Rf_xlength(values) == 0) return {};
    return Eigen::Map<const Vector>(doubles_from(values, study.size),
                                    study.size);
  };
  const Rcpp::List all = search["weights"];
  for (R_xlen_t i = 0; i < all.size(); ++i) {
    const Rcpp::List own = all[i];
    comparisons.at(i).weights = {
        static_cast<Estimand>(Rcpp::as<int>(own["estimand"])),
        by_row(own["by_row"]), by_row(own["risk"]), slopes};
  }
  return comparisons;
}

inline Rcpp::List to_r(const Clues& clues) {
  using Rcpp::Named;
  const auto integers = [&](const auto& field) {
    return column_of<Rcpp::IntegerVector>(clues, field);
  };
  const auto doubles = [&](double Clue::*member) {
    return column_of<Rcpp::NumericVector>(
        clues, [&](const Clue& clue) { return clue.*member; });
  };
  return Rcpp::List::create(
      Named("shape") =
          integers([](const Clue& c) { return static_cast<int>(c.shape) + 1; }),
      Named("variable") =
          integers([](const Clue& c) { return one_based(c.variable); }),
      Named("partner") =
          integers([](const Clue& c) { return one_based(c.partner); }),
      Named("arm") = integers([](const Clue& c) { return c.arms.arm; }),
      Named("versus") = integers([](const Clue& c) { return c.arms.versus; }),
      Named("share") = doubles(&Clue::share),
      Named("log_p") = doubles(&Clue::log_p_value));
}

}  // namespace causalit
