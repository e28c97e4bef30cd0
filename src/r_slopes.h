// The residuals of a dose or an instrument, from R.
#pragma once

#include <memory>

#include "estimators/slopes.h"
#include "r_objects.h"

namespace causalit {

// `data["residuals"]` is made by slope_data() in R. Null if it is absent.
inline std::shared_ptr<const SlopeScores> slope_scores_from(
    const Rcpp::List& data, const Study& study) {
  if (!data.containsElementNamed("residuals")) return nullptr;
  const Rcpp::List residuals = data["residuals"];
  const auto column = [&](const char* name) {
    return doubles_from(residuals[name], study.size);
  };
  const bool has_instrument = residuals.containsElementNamed("instrument");
  return std::make_shared<const SlopeScores>(
      study, SlopeResiduals{column(has_instrument ? "instrument" : "treatment"),
                            column("treatment"), column("outcome"),
                            column("common"), has_instrument});
}

}  // namespace causalit
