// The sampling design, from R.
#pragma once

#include "r_objects.h"
#include "study/clusters.h"

namespace causalit {

// The list is made by core_design() in R, for a study of `size` rows.
inline Sampling sampling_from(const Rcpp::List& design, Index size) {
  const auto codes = [&](const char* name) {
    const SEXP values = design[name];
    return Rf_isNull(values) ? nullptr : integers_from(values, size);
  };
  Sampling sampling{codes("cluster"), codes("second_cluster"), codes("strata"),
                    codes("stratum_units")};
  const SEXP replicates = design["replicates"];
  if (!Rf_isNull(replicates)) {
    sampling.replicate_count = Rf_nrows(replicates);
    sampling.replicates =
        doubles_from(replicates, sampling.replicate_count * size);
    sampling.replicate_freedom = design["replicate_df"];
  }
  return sampling;
}

}  // namespace causalit
