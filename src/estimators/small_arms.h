// What the large-sample variance of an arm's mean leaves out when the arm is
// small, has few events, or has few rows for each coefficient. See "Small arms"
// in the methods vignette.
#pragma once

#include <array>

#include "estimators/arm_mean.h"

namespace causalit {

struct ArmVariance {
  double variance = 0;   // Owed to the arm's outcomes.
  double shortfall = 0;  // The part of it that the large-sample formula lacks.
  double effective_size = 0;
  double freedom = 0;
  // In the outcome model; infinite unless that was fitted to these rows.
  double rows_per_coefficient = kInfinity;
};

// `time` is as in Reporting.
std::array<ArmVariance, 2> arm_variances(NodeModels& models,
                                         const std::array<ArmMean, 2>& arms,
                                         const double* time);

// Satterthwaite's degrees of freedom for a sum of squared influences. They are
// about as many as the units if those are normal, and 2 if one unit rules.
double freedom_of_squares(const Vector& squares);

}  // namespace causalit
