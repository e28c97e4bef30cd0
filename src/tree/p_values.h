// The chance, when the effect is constant, that a variable's best split has so
// large a statistic. All results are logarithms, since strong splits underflow.
#pragma once

#include <vector>

namespace causalit {

// For a statistic maximised over the given cuts of `size` ordered rows:
// Siegmund's approximation.
double log_p_ordered(double statistic, const std::vector<int>& cuts, int size);

// The same within a fraction of a percent, at a cost that does not grow with
// the number of cuts: for when many statistics are to be tried.
class CutSpacing {
 public:
  CutSpacing(const std::vector<int>& cuts, int size);

  double log_p_value(double statistic) const;

 private:
  // Pairs of neighbouring cuts that are about equally correlated.
  struct Steps {
    double count;
    double angle;
  };
  std::vector<Steps> steps_;
};

// For a statistic maximised over the subsets of `groups` groups.
double log_p_unordered(double statistic, int groups);

// log(2 Phi(-z))
double log_two_sided_tail(double z);

// log(exp(a) + exp(b))
double log_sum(double a, double b);

}  // namespace causalit
