// The three GLM families, each with its canonical link, defined as R defines
// them.
#pragma once

#include "base/types.h"

namespace causalit {

using Values = Eigen::Ref<const Vector>;
using Output = Eigen::Ref<Vector>;

double link(Family family, double mean);

// `mean` may be the same memory as `eta`.
void inverse_link(Family family, const Values& eta, Output mean);

// The variance function, which is also the derivative of the mean in the linear
// predictor.
void variance_function(Family family, const Values& mean, Output variance);

double deviance(Family family, const Values& response, const Values& mean);
double deviance(Family family, const Values& response, const Values& mean,
                const Values& weights);

// The linear predictor from which glm() starts.
void starting_predictor(Family family, const Values& response, Output eta);

// Whether glm() would warn of fitted means that are numerically 0 or 1.
bool at_boundary(Family family, const Values& mean);

}  // namespace causalit
