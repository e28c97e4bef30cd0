#include "tree/evidence_test.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/interrupt.h"

namespace causalit {
namespace {

Clues clues_after(double move, const std::vector<SearchSlopes>& slopes,
                  Index estimate, const ChosenCut& chosen) {
  Clues clues;
  for (const auto& [search, cuts, trends] : slopes) {
    std::vector<double> log_p_values(cuts.size());
    for (int j = 0; j < static_cast<int>(cuts.size()); ++j) {
      const TriedSplits& tried = search->tried()[j];
      if (tried.statistics().size() == 0) continue;
      log_p_values[j] = tried.log_p_value(
          search == chosen.search && j == chosen.variable
              ? std::copysign(1.0, chosen.statistic) *
                    (chosen.statistic + move * chosen.slope)
              : (tried.statistics() + move * cuts[j].col(estimate))
                    .cwiseAbs()
                    .maxCoeff());
    }
    const NodeShapes& shapes = search->shapes();
    shapes.add_clues(log_p_values,
                     shapes.statistics() + move * trends.col(estimate), {},
                     clues);
  }
  return clues;
}

// Where a condition first fails, on the way from 0 to `end`. Evidence can fall
// and rise again, so the way is walked and not bisected at once.
template <class Condition>
double first_failure(double end, const Condition& holds) {
  constexpr double kStride = 0.5;
  constexpr int kHalvings = 12;
  const int strides = static_cast<int>(std::ceil(std::abs(end) / kStride));
  for (int stride = 1; stride <= strides; ++stride) {
    double outside =
        stride == strides ? end : std::copysign(stride * kStride, end);
    if (holds(outside)) continue;
    double inside = std::copysign((stride - 1) * kStride, end);
    for (int i = 0; i < kHalvings; ++i) {
      const double middle = (inside + outside) / 2;
      (holds(middle) ? inside : outside) = middle;
    }
    return outside;
  }
  return end;
}

}  // namespace

void keep_evidence(const std::vector<SearchSlopes>& slopes, Index estimate,
                   const ChosenCut& chosen, const std::vector<bool>& is_rival,
                   double log_threshold, SearchLimits& limits) {
  const double log_needed = log_evidence_at(
      log_threshold, entropy_of(clues_after(0, slopes, estimate, chosen)));
  const auto shortfalls = [&](double move) {
    check_for_interrupt();
    const JointEvidence evidence(clues_after(move, slopes, estimate, chosen),
                                 is_rival.size());
    double best_rival = -kInfinity;
    for (std::size_t j = 0; j < is_rival.size(); ++j) {
      if (is_rival[j])
        best_rival = std::max(best_rival, evidence.log_by_variable[j]);
    }
    return std::array{log_needed - evidence.log_total,
                      best_rival - evidence.log_by_variable[chosen.variable]};
  };
  // These p-values are approximate, but the split is known to have won. Nor may
  // a copy of its variable win by rounding.
  std::array<double, 2> slack = shortfalls(0);
  for (double& own : slack) own = std::max(0.0, own) + 1e-6;
  for (double* end : {&limits.lower, &limits.upper}) {
    *end = first_failure(*end, [&](double move) {
      const std::array<double, 2> now = shortfalls(move);
      return now[0] < slack[0] && now[1] < slack[1];
    });
  }
}

}  // namespace causalit
