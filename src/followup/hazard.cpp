#include "followup/hazard.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace causalit {
namespace {

constexpr double kLargestScore = 8;
// The slope's prior is normal around 1, which matters only with few endings.
constexpr double kSlopePrecision = 4;
constexpr double kLargestSlope = 3;
constexpr double kLargestSlopeStep = 0.5;
constexpr double kSlopeTolerance = 1e-3;
constexpr int kMostSlopeSteps = 10;

struct Ended {
  double weight;
  double risk;
};

// Solves sum(weight * risk / expm1(risk * jump)) = passed, the weighted risk of
// those who go on. The left side is convex and the start is below the root, so
// Newton's steps only climb.
double likeliest_jump(const std::vector<Ended>& ended, double passed) {
  constexpr int kMostSteps = 100;
  constexpr double kCertain = 40;
  double weight = 0;
  double risk = 0;
  for (const Ended& row : ended) {
    weight += row.weight;
    risk += row.weight * row.risk;
  }
  if (passed == 0) return kCertain * weight / risk;
  if (ended.size() == 1) return std::log1p(risk / passed) / ended[0].risk;
  double jump = weight / (passed + risk / 2);
  for (int i = 0; i < kMostSteps; ++i) {
    double excess = -passed;
    double descent = 0;
    for (const Ended& row : ended) {
      const double term = row.risk / std::expm1(row.risk * jump);
      excess += row.weight * term;
      descent += row.weight * term * (term + row.risk);
    }
    if (!(excess > 1e-12 * jump * descent)) break;
    jump += excess / descent;
  }
  return jump;
}

// The expected part of a jump lived through by a row that ended in it.
double part_lived(double jump, double risk) {
  const double hazard = risk * jump;
  return hazard < 1e-4 ? jump / 2 : 1 / risk - jump / std::expm1(hazard);
}

}  // namespace

Hazard::Hazard(const Timeline& timeline, Ending ending, HazardScores scores,
               ThreadPool& pool)
    : timeline_(timeline),
      ending_(ending),
      scores_(scores),
      strata_(scores.by_arm ? timeline.follow_up().arms : 1) {
  const auto work = 200 * static_cast<double>(timeline.rows().size());
  pool.for_each(static_cast<int>(strata_.size()), work, [&](int stratum) {
    double& slope = strata_[stratum].slope;
    double information = fit_baseline(stratum);
    for (int i = 0; i < kMostSlopeSteps && information > 0; ++i) {
      pool.checkpoint();
      const double step =
          (slope_gradient(stratum) + kSlopePrecision * (1 - slope)) /
          (information + kSlopePrecision);
      const double next = std::clamp(
          slope + std::clamp(step, -kLargestSlopeStep, kLargestSlopeStep), 0.0,
          kLargestSlope);
      if (!(std::abs(next - slope) > kSlopeTolerance)) break;
      slope = next;
      information = fit_baseline(stratum);
    }
  });
}

double Hazard::score(int row, int arm) const {
  if (scores_.values == nullptr) return 0;
  return std::clamp(scores_.values[arm * timeline_.follow_up().size + row],
                    -kLargestScore, kLargestScore);
}

double Hazard::risk(int row, int arm) const {
  return std::exp(strata_[stratum_of(arm)].slope * score(row, arm));
}

double Hazard::exposure(int row) const {
  const int arm = timeline_.follow_up().arm[row];
  const Index tick = timeline_.tick_of(row);
  const double past = before(tick, arm);
  if (timeline_.follow_up().ending[row] != ending_) return past;
  return past + part_lived(before(tick + 1, arm) - past, risk(row, arm));
}

double Hazard::fit_baseline(int stratum) {
  const FollowUp& follow_up = timeline_.follow_up();
  std::vector<double>& cumulative = strata_[stratum].cumulative;
  cumulative.assign(timeline_.size() + 1, 0);
  // Over the rows at risk: weight * risk, times 1, the score and its square.
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  double information = 0;
  std::vector<Ended> ended;
  for (Index tick = timeline_.size() - 1; tick >= 0; --tick) {
    const Timeline::Tick& at = timeline_.ticks()[tick];
    const double passed = sums[0];
    double weight_ended = 0;
    ended.clear();
    for (Index i = at.rows.begin; i < at.rows.end(); ++i) {
      const int row = timeline_.rows()[i];
      const int arm = follow_up.arm[row];
      if (stratum_of(arm) != stratum) continue;
      const Ended one{follow_up.weight[row], risk(row, arm)};
      const double value = score(row, arm);
      sums += one.weight * one.risk * Eigen::Array3d(1, value, value * value);
      if (at.ending != ending_) continue;
      ended.push_back(one);
      weight_ended += one.weight;
    }
    if (ended.empty()) continue;
    cumulative[tick + 1] = likeliest_jump(ended, passed);
    const double mean = sums[1] / sums[0];
    information += weight_ended * (sums[2] / sums[0] - mean * mean);
  }
  std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());
  return information;
}

double Hazard::slope_gradient(int stratum) const {
  const FollowUp& follow_up = timeline_.follow_up();
  double gradient = 0;
  for (const int row : timeline_.rows()) {
    const int arm = follow_up.arm[row];
    if (stratum_of(arm) != stratum) continue;
    const double ended = follow_up.ending[row] == ending_ ? 1 : 0;
    gradient += follow_up.weight[row] * score(row, arm) *
                (ended - risk(row, arm) * exposure(row));
  }
  return gradient;
}

}  // namespace causalit
