// Where a feature's bins lie on the axis along which its trends run.
#pragma once

#include "learners/training_set.h"

namespace causalit {

// Sets `position`, `seen` and `has_long_tail` from the centres and shares.
//
// A position is the bin's centre, standardised. So that an outlier cannot get a
// wild prediction, the axis ends soon after the training rows do. On the scale
// of a logit or a log, a line through a long tail soon gives absurd means, so
// there such a tail is drawn in logarithmically.
void place_bins(Feature& feature, Family family);

}  // namespace causalit
