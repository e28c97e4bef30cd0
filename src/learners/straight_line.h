// Most curves are straight, and need no Kalman filter.
#pragma once

#include "learners/kalman_smoother.h"

namespace causalit {

// What kalman_smooth() gives when steps and bends have no variance, from a few
// running sums. `variance` is the slope's.
Smoothed fit_straight_line(const Feature& feature, const Sums& data,
                           double variance, Vector& fitted);

}  // namespace causalit
