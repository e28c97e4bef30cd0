// The interval for an estimate that would have been reported only if it fell
// within certain limits. See "Intervals that allow for the search" in the
// methods vignette.
#pragma once

#include <array>

namespace causalit {

// An estimate further than this from the one seen has no bearing on a 95%
// interval, and little on any other.
constexpr double kFarthestEstimate = 8;

// All in standard errors, measured from the estimate.
struct SearchLimits {
  // Between these, the search would have chosen the same splits.
  double lower = -kFarthestEstimate;
  double upper = kFarthestEstimate;
  // How far the choice among cuts would raise the estimate at a sharp step, and
  // how far it seems to have, given how many other cuts did nearly as well.
  double shift = 0;
  double bias = 0;
};

// The interval's ends, in the same units. The plain ones are -z and z.
std::array<double, 2> adjusted_interval(const SearchLimits& limits, double z);

}  // namespace causalit
