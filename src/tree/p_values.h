// The chance, when the effect is constant, that a variable's best split has so
// large a statistic. All results are logarithms, since strong splits underflow.
#pragma once

#include <vector>

namespace causalit {

// For a statistic maximised over the given cuts of `size` ordered rows:
// Siegmund's approximation.
double log_p_ordered(double statistic, const std::vector<int>& cuts, int size);

// For a statistic maximised over the subsets of `groups` groups.
double log_p_unordered(double statistic, int groups);

// log(exp(a) + exp(b))
double log_sum(double a, double b);

}  // namespace causalit
