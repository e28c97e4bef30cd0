#include "estimators/truncated_normal.h"

#include <algorithm>
#include <cmath>

#include "base/bisect.h"

namespace causalit {
namespace {

double normal_tail(double z) { return std::erfc(z / std::sqrt(2.0)) / 2; }

// From whichever tail does not cancel.
double normal_mass(double from, double to) {
  return from + to > 0 ? normal_tail(from) - normal_tail(to)
                       : normal_tail(-to) - normal_tail(-from);
}

// The true effect at which so high an estimate has the chance of z's tail.
double lower_end(double lower, double upper, double z) {
  // Conditioning on an error within this reach too keeps the interval finite.
  const double reach = std::max(kFarthestEstimate / 2, z + 2);
  const double beyond = normal_tail(reach);
  const double tail = (normal_tail(z) - beyond) / (1 - 2 * beyond);
  constexpr double kLeastRoom = 1e-6;
  return last_where(-reach, reach, [&](double truth) {
    const double from = std::max(std::min(lower, -kLeastRoom) - truth, -reach);
    const double to = std::min(std::max(upper, kLeastRoom) - truth, reach);
    return normal_mass(-truth, to) < tail * normal_mass(from, to);
  });
}

double widened_lower_end(const SearchLimits& limits, double z) {
  const double end = lower_end(limits.lower, limits.upper, z);
  // What the truncation has added counts toward the bias.
  const double uncovered = limits.bias - std::max(0.0, -z - end);
  return std::min(0.0, end - std::max({0.0, limits.shift, uncovered}));
}

}  // namespace

std::array<double, 2> adjusted_interval(const SearchLimits& limits, double z) {
  const SearchLimits mirrored{-limits.upper, -limits.lower, -limits.shift,
                              -limits.bias};
  return {widened_lower_end(limits, z), -widened_lower_end(mirrored, z)};
}

}  // namespace causalit
