#include "tree/node_test.h"

#include <algorithm>
#include <cmath>

#include "base/bisect.h"

namespace causalit {
namespace {

// Even at a sharp step, the best cut's statistic b is higher by this over b.
constexpr double kLuckAtStep = 1.5;
// A rival that is the same split under another name must not win by rounding.
constexpr double kTie = 1e-6;

}  // namespace

NodeTest::NodeTest(const TriedSplits& variable, double statistic, double slope)
    : variable_(variable),
      statistic_(std::abs(statistic)),
      slope_(statistic < 0 ? -slope : slope) {}

// The chosen statistic is linear in the move and a rival's largest is convex,
// so the bar is crossed at most once on either side.
template <class Bar>
void NodeTest::keep_under(const Bar& bar, SearchLimits& limits) const {
  const auto excess = [&](double move) {
    return variable_.log_p_value(statistic_ + move * slope_) - bar(move);
  };
  for (double* end : {&limits.lower, &limits.upper}) {
    if (excess(*end) < kTie) continue;
    // These p-values are approximate, but the split is known to have won.
    const double slack = std::max(0.0, excess(0)) + kTie;
    *end =
        last_where(0, *end, [&](double move) { return excess(move) < slack; });
  }
}

void NodeTest::keep_significant(double log_threshold,
                                SearchLimits& limits) const {
  keep_under([&](double /*move*/) { return log_threshold; }, limits);
}

void NodeTest::keep_ahead_of(const TriedSplits& rival,
                             const Eigen::Ref<const Vector>& slopes,
                             SearchLimits& limits) const {
  keep_under(
      [&](double move) {
        return rival.log_p_value(
            (rival.statistics() + move * slopes).cwiseAbs().maxCoeff());
      },
      limits);
}

void NodeTest::add_bias(double luck, SearchLimits& limits) const {
  if (!(statistic_ > 0)) return;
  limits.shift += slope_ * kLuckAtStep / statistic_;
  limits.bias += slope_ * luck;
}

}  // namespace causalit
