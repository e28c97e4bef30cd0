#include "tree/p_values.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace causalit {
namespace {

constexpr double kRootTwo = 1.4142135623730951;
constexpr double kLogRootTwoPi = 0.9189385332046728;

double log_density(double z) { return -z * z / 2 - kLogRootTwoPi; }

// Every cut needs these, mostly near 0, where a series is exact to twelve
// digits and far quicker. The terms run from the highest power down.
template <std::size_t Terms>
double series(const std::array<double, Terms>& terms, double x) {
  double sum = 0;
  for (const double term : terms) sum = sum * x + term;
  return sum;
}

// Siegmund's nu, which corrects for a maximum taken over discrete cuts.
double overshoot(double u) {
  constexpr double kPeak = 0.3989422804014327;
  const double half = u / 2;
  const double square = half * half;
  const bool is_small = half < 0.2;
  const double mean_density =
      is_small ? kPeak * series<6>({-1.0 / 42240, 1.0 / 3456, -1.0 / 336,
                                    1.0 / 40, -1.0 / 6, 1},
                                   square)
               : std::erf(half / kRootTwo) / u;
  const double density =
      is_small ? kPeak * series<6>({-1.0 / 3840, 1.0 / 384, -1.0 / 48, 1.0 / 8,
                                    -1.0 / 2, 1},
                                   square)
               : std::exp(log_density(half));
  return mean_density / (square * mean_density + half / 2 + density);
}

double angle_of(double square_of_sine) {
  const double sine = std::sqrt(square_of_sine);
  if (sine > 0.1) return std::asin(sine);
  return sine *
         series<6>({63.0 / 2816, 35.0 / 1152, 5.0 / 112, 3.0 / 40, 1.0 / 6, 1},
                   square_of_sine);
}

// The angle between two cuts is the arc cosine of their correlation. It is
// found by way of its sine, which does not cancel.
double squared_sine(double before, double after, double size) {
  return size * (after - before) / (after * (size - before));
}

// Calls visit(count, squared sine) so as to cover each pair of neighbouring
// cuts. Far from both ends the angle changes slowly, so two points stand for a
// run of cuts one row apart, as in Gauss's rule. Sums are right to nine digits.
template <class Visit>
void for_steps(const std::vector<int>& cuts, int size, Visit visit) {
  constexpr int kRowsBeyondPerStep = 64;
  constexpr int kShortestRun = 4;
  const auto last = static_cast<int>(cuts.size()) - 1;
  for (int i = 0; i < last;) {
    const int at = cuts[i];
    int run = std::min(last - i, std::min(at, size - at) / kRowsBeyondPerStep);
    while (run >= kShortestRun && cuts[i + run] - at != run) run /= 2;
    if (run < kShortestRun) {
      visit(1.0, squared_sine(at, cuts[++i], size));
      continue;
    }
    const double middle = at + (run - 1) / 2.0;
    const double spread = std::sqrt((std::pow(run, 2) - 1) / 12);
    for (const double before : {middle - spread, middle + spread})
      visit(run / 2.0, squared_sine(before, before + 1, size));
    i += run;
  }
}

double crossing_rate(double b, double angle) {
  return angle * angle * overshoot(b * angle);
}

double log_p_of_crossings(double b, double crossings) {
  return std::min(0.0, log_sum(log_two_sided_tail(b),
                               log_density(b) + std::log(b * crossings)));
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

double log_two_sided_tail(double z) {
  constexpr double kNearUnderflow = 35;
  if (z < kNearUnderflow) return std::log(std::erfc(z / kRootTwo));
  return log_density(z) + std::log(2 / z) + std::log1p(-1 / (z * z));
}

double log_sum(double a, double b) {
  return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

double log_p_ordered(double statistic, const std::vector<int>& cuts, int size) {
  if (statistic <= 0) return 0;
  const double b = std::sqrt(statistic);
  double crossings = 0;
  for_steps(cuts, size, [&](double count, double square) {
    crossings += count * crossing_rate(b, angle_of(square));
  });
  return log_p_of_crossings(b, crossings);
}

CutSpacing::CutSpacing(const std::vector<int>& cuts, int size) {
  // By the binary exponent of the squared sine, which is at least 1 / size.
  std::array<std::array<double, 2>, 33> counts_and_sums{};
  for_steps(cuts, size, [&](double steps, double square) {
    auto& [count, sum] = counts_and_sums.at(-std::ilogb(square));
    count += steps;
    sum += steps * square;
  });
  for (const auto& [count, sum] : counts_and_sums) {
    if (count > 0) steps_.push_back({count, angle_of(sum / count)});
  }
}

double CutSpacing::log_p_value(double statistic) const {
  if (statistic <= 0) return 0;
  const double b = std::sqrt(statistic);
  double crossings = 0;
  for (const Steps steps : steps_)
    crossings += steps.count * crossing_rate(b, steps.angle);
  return log_p_of_crossings(b, crossings);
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
