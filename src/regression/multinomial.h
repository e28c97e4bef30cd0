// The chance of each arm given some columns: multinomial logistic regression,
// of which two arms are the ordinary logistic one.
#pragma once

#include "regression/glm.h"

namespace causalit {

// For three arms or more. A row's response is its arm in `slice`. Which arm
// comes first does not affect the chances. `rank` is that of the columns, and
// `weights` are empty if they are equal.
GlmFit fit_multinomial(const ModelMatrix& x, const Slice& slice,
                       const Vector& weights, ThreadPool& pool);

// Writes `rows` of `chances`, from that fit or from a Glm of being treated.
void predict_chances(const ModelMatrix& x, const ByArm& coefficients,
                     Range rows, ByArm& chances);

}  // namespace causalit
