#include "tree/node_test.h"

#include <algorithm>
#include <cmath>

#include "base/bisect.h"

namespace causalit {
namespace {

// The best of many cuts has a statistic b higher by about this over b.
constexpr double kGainFromChoice = 1.5;
// A rival that is the same split under another name must not win by rounding.
constexpr double kTie = 1e-6;

}  // namespace

double MovingSplits::log_p_value(double move) const {
  return tried->log_p_value(
      (tried->statistics() + move * slopes).cwiseAbs().maxCoeff());
}

// The chosen statistic is linear in the move and a rival's largest is convex,
// so each rival overtakes it at most once on either side.
void NodeTest::narrow(SearchLimits& limits) const {
  const double statistic = std::abs(chosen.tried->statistics()[0]);
  if (!(statistic > 0)) return;
  const double slope =
      chosen.slopes[0] * std::copysign(1, chosen.tried->statistics()[0]);
  const auto log_p = [&](double move) {
    return variable->log_p_value(statistic + move * slope);
  };
  const auto keep_ahead_of = [&](const auto& bar) {
    // These p-values are approximate, but the split is known to have won.
    const double slack = std::max(0.0, log_p(0) - bar(0)) + kTie;
    const auto ahead = [&](double move) {
      return log_p(move) < bar(move) + slack;
    };
    for (double* end : {&limits.lower, &limits.upper}) {
      if (!ahead(*end)) *end = last_where(0, *end, ahead);
    }
  };
  keep_ahead_of([&](double /*move*/) { return log_threshold; });
  for (const MovingSplits& rival : rivals)
    keep_ahead_of([&](double move) { return rival.log_p_value(move); });
  if (variable->statistics().size() > 1)
    limits.shift += slope * kGainFromChoice / statistic;
}

}  // namespace causalit
