// Weights under which noisy rows count less.
#pragma once

#include "learners/binned_table.h"

namespace causalit {

// Near one over each row's variance of its residual, for each unit of its base.
// They are a smooth function of the table, whose last column, the baseline
// risk, is thought the likeliest to matter. They are all 1 unless the data show
// that the noise is uneven.
Vector noise_weights(const BinnedTable& table, const Vector& residual,
                     const Vector& base);

}  // namespace causalit
