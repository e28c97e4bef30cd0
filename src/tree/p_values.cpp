#include "tree/p_values.h"

#include <algorithm>
#include <cmath>

namespace causalit {
namespace {

constexpr double kRootTwo = 1.4142135623730951;
constexpr double kLogRootTwoPi = 0.9189385332046728;

double log_density(double z) { return -z * z / 2 - kLogRootTwoPi; }

// log(2 Phi(-z))
double log_two_sided_tail(double z) {
  constexpr double kNearUnderflow = 35;
  if (z < kNearUnderflow) return std::log(std::erfc(z / kRootTwo));
  return log_density(z) + std::log(2 / z) + std::log1p(-1 / (z * z));
}

// Siegmund's nu, which corrects for a maximum taken over discrete cuts.
double overshoot(double u) {
  const double half = u / 2;
  const double central = std::erf(half / kRootTwo) / 2;
  return central / half /
         (half * (central + 0.5) + std::exp(log_density(half)));
}

// From Q(df + 2) = Q(df) + (x/2)^(df/2) exp(-x/2) / Gamma(df/2 + 1).
double log_chi_squared_tail(double x, int df) {
  const bool odd = df % 2 == 1;
  double tail = odd ? log_two_sided_tail(std::sqrt(x)) : -x / 2;
  double term = odd ? log_density(std::sqrt(x)) + std::log(2 * std::sqrt(x))
                    : std::log(x / 2) - x / 2;
  for (int reached = odd ? 1 : 2; reached < df; reached += 2) {
    tail = log_sum(tail, term);
    term += std::log(x / (reached + 2));
  }
  return tail;
}

}  // namespace

double log_sum(double a, double b) {
  return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

double log_p_ordered(double statistic, const std::vector<int>& cuts, int size) {
  if (statistic <= 0) return 0;
  const double b = std::sqrt(statistic);
  double crossings = 0;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const double before = cuts[i - 1];
    const double after = cuts[i];
    // The arc cosine of the two cuts' correlation, by way of its sine, which
    // does not cancel.
    const double angle = std::asin(
        std::sqrt(size * (after - before) / (after * (size - before))));
    crossings += angle * angle * overshoot(b * angle);
  }
  return std::min(0.0, log_sum(log_two_sided_tail(b),
                               log_density(b) + std::log(b * crossings)));
}

double log_p_unordered(double statistic, int groups) {
  if (statistic <= 0) return 0;
  const double log_subsets =
      (groups - 1) * std::log(2.0) + std::log1p(-std::exp2(1 - groups));
  const double bonferroni =
      log_subsets + log_two_sided_tail(std::sqrt(statistic));
  return std::min(
      {0.0, bonferroni, log_chi_squared_tail(statistic, groups - 1)});
}

}  // namespace causalit
