#include "learners/curve.h"

#include <algorithm>
#include <cmath>

#include "learners/straight_line.h"

namespace causalit {
namespace {

// Variances are in units of the response's on the link scale.
constexpr double kLargestCurveVariance = 100;
constexpr double kNegligibleCurveFreedom = 0.05;

constexpr Standard kMainStandard{3, 0.25};
constexpr Standard kModifierStandard{4.5, 0.5};
constexpr Standard kLineStandard{5, 0.5};
// Where bends would do as well as steps, they are preferred.
constexpr double kStepToll = 0.5;
// A jump is the best of many gaps.
constexpr Standard kJumpStandard{13, 1};
// What a jump needs on each side.
constexpr int kJumpRows = 25;
constexpr double kJumpInformation = 2;
// Until the smooth parts have settled, their residuals would pass for jumps.
constexpr int kUpdatesBeforeJumps = 2;

Evidence evidence_of(const Sums& scores) {
  Evidence evidence;
  for (Index b = 0; b < scores.cols(); ++b)
    evidence.add(scores(kResidual, b), scores(kWeight, b));
  return evidence;
}

// In a long tail, a power would rest on a few rows.
bool suits_powers(const Feature& feature) {
  constexpr Index kFewestBins = 12;
  return feature.position.size() >= kFewestBins && !feature.has_long_tail;
}

// Holds a curve level beyond the training rows.
void level_off(const Feature& feature, Vector& fitted) {
  const Range seen = feature.seen;
  fitted.head(seen.begin).setConstant(fitted[seen.begin]);
  fitted.segment(seen.end(), feature.missing_bin() - seen.end())
      .setConstant(fitted[seen.end() - 1]);
}

}  // namespace

double next_variance(double variance, Evidence evidence, Standard standard) {
  const auto [observed, expected] = evidence;
  if (!(expected > 0)) return 0;
  if (variance > 0) {
    variance *= variance * observed / (variance * expected + standard.toll);
    if (variance * expected < kNegligibleCurveFreedom) return 0;
  } else if (observed > standard.entry * expected) {
    variance = (observed / expected - 1) / expected;
  }
  return std::min(variance, kLargestCurveVariance);
}

Curve::Curve(const Feature& feature, bool is_modifier)
    : values(Vector::Zero(feature.share.size())),
      feature_(&feature),
      standard_(is_modifier ? kModifierStandard : kMainStandard) {}

void Curve::update(Sums& sums, double dispersion, double shared,
                   double largest_step) {
  change.setZero(values.size());
  const Index count = feature_->missing_bin();
  const double precision = 1 / dispersion;
  Eigen::Array2d present = Eigen::Array2d::Zero();
  for (Index b = 0; b <= count; ++b) {
    const Eigen::Array2d cell =
        precision *
        (sums.col(b) + Eigen::Array2d(sums(kWeight, b) * values[b], 0));
    sums.col(b) = cell;
    if (b < count) present += cell;
  }
  moved = 0;
  if (!(present[kWeight] > 0)) return;
  ++updates_;
  const int parts = admitted();
  Vector& fitted = change;
  if (feature_->ordered) {
    smooth_ordered(sums, shared, fitted);
  } else {
    smooth_levels(sums, fitted);
  }
  const double explained =
      sums.row(kWeight).head(count).matrix().dot(fitted.head(count));
  place_missing(sums.col(count), explained / present[kWeight], present[kWeight],
                fitted[count]);
  // The level is not shrunk.
  const Eigen::Array2d all = present + sums.col(count);
  const double level =
      (all[kResidual] - explained - sums(kWeight, count) * fitted[count]) /
      all[kWeight];
  change = (fitted.array() + level - values.array())
               .max(-largest_step)
               .min(largest_step);
  values += change;
  moved = admitted() > parts || updates_ <= kUpdatesBeforeJumps
              ? kInfinity
              : sums.row(kWeight).matrix().dot(change.cwiseAbs2());
}

int Curve::admitted() const {
  auto count = static_cast<int>(jumps_.size());
  for (const double variance : {line_, steps_, bends_, powers_[0], powers_[1]})
    count += variance > 0 ? 1 : 0;
  return count;
}

Vector Curve::step_variances() const {
  Vector variances = Vector::Constant(feature_->missing_bin(), steps_);
  for (const Jump& jump : jumps_) variances[jump.gap] += jump.variance;
  return variances;
}

Smoothed Curve::smooth(const Sums& data, double line, Vector& fitted) {
  const bool is_curved = bends_ > 0 || (powers_.array() > 0).any();
  if (!is_curved && steps_ == 0 && jumps_.empty())
    return fit_straight_line(*feature_, data, line, fitted);
  const CurveVariances variances{line, step_variances(), bends_};
  if (!is_curved || !suits_powers(*feature_))
    return kalman_smooth(*feature_, data, variances, fitted);
  Smoothed smoothed =
      kalman_smooth(*feature_, data, variances, powers_, fitted);
  for (Index k = 0; k < 2; ++k) {
    freedom += powers_[k] * smoothed.powers[k].expected;
    powers_[k] = next_variance(powers_[k], smoothed.powers[k], standard_);
  }
  return smoothed;
}

void Curve::smooth_ordered(const Sums& data, double shared, Vector& fitted) {
  const Index count = feature_->missing_bin();
  freedom = 0;
  const Smoothed smoothed = smooth(data, shared + line_, fitted);
  // The slope at the end of a long tail rests on a row or two, unless the curve
  // is one straight line.
  if (feature_->has_long_tail && (bends_ > 0 || steps_ > 0))
    level_off(*feature_, fitted);
  const Evidence steps = evidence_of(smoothed.step_scores);
  slope = smoothed.slope;
  line_evidence = smoothed.line;
  freedom += (shared + line_) * line_evidence.expected +
             steps_ * steps.expected + bends_ * smoothed.bends.expected;
  const std::array<bool, 3> absent = {line_ == 0, steps_ == 0, bends_ == 0};
  line_ = next_variance(line_, line_evidence, kLineStandard);
  if (count <= 2) return;
  steps_ = next_variance(steps_, steps,
                         {standard_.entry, standard_.toll + kStepToll});
  bends_ = next_variance(bends_, smoothed.bends, standard_);
  // A smooth trend that has just been admitted would pass for a jump too.
  learn_jumps(data, smoothed.step_scores,
              !(absent[0] && line_ > 0) && !(absent[1] && steps_ > 0) &&
                  !(absent[2] && bends_ > 0));
}

void Curve::learn_jumps(const Sums& data, const Sums& scores, bool may_add) {
  const auto learn = [&](Index gap, double variance) {
    Evidence evidence;
    evidence.add(scores(kResidual, gap), scores(kWeight, gap));
    return next_variance(variance, evidence, kJumpStandard);
  };
  std::vector<Jump> kept;
  for (const Jump& jump : jumps_) {
    freedom += jump.variance * scores(kWeight, jump.gap);
    const double variance = learn(jump.gap, jump.variance);
    if (variance > 0) kept.push_back({jump.gap, variance});
  }
  jumps_ = kept;
  if (updates_ <= kUpdatesBeforeJumps || !may_add) return;
  // Mostly no gap passes, which is quick to see.
  if (!(scores.row(kResidual).square() >
        kJumpStandard.entry * scores.row(kWeight))
           .any())
    return;
  Index best = -1;
  double largest = kJumpStandard.entry;
  // A few rows in a tail, or a few events, must not make a jump.
  const Index count = scores.cols();
  const auto rows = static_cast<double>(feature_->bins.size());
  const Eigen::Array2d least(kJumpRows - 0.5, kJumpInformation);
  const Eigen::Array2d all(rows * feature_->share.head(count).sum(),
                           data.row(kWeight).head(count).sum());
  Eigen::Array2d side = Eigen::Array2d::Zero();
  for (Index gap = 0; gap < count; ++gap) {
    if (!feature_->ordered) side.setZero();
    side += Eigen::Array2d(rows * feature_->share[gap], data(kWeight, gap));
    if ((side.min(all - side) < least).any()) continue;
    const double squared = scores(kResidual, gap) * scores(kResidual, gap);
    const double information = scores(kWeight, gap);
    // Gaps with no row between them tie, and the first wins.
    if (information > 0 && squared > (1 + 1e-6) * largest * information) {
      best = gap;
      largest = squared / information;
    }
  }
  const auto is_best = [&](const Jump& jump) { return jump.gap == best; };
  if (best >= 0 && std::none_of(jumps_.begin(), jumps_.end(), is_best))
    jumps_.push_back({best, learn(best, 0)});
}

// Levels share the variance `steps_`, and one that stands out gets a jump.
void Curve::smooth_levels(const Sums& data, Vector& fitted) {
  const Index count = feature_->missing_bin();
  const Eigen::ArrayXd variance = step_variances();
  const Eigen::ArrayXd weight = data.row(kWeight).head(count);
  const Eigen::ArrayXd kept = (1 + weight * variance).inverse();
  const Eigen::ArrayXd precision = weight * kept;
  const Eigen::ArrayXd target =
      data.row(kResidual).head(count).transpose() * kept;
  const double mean = target.sum() / precision.sum();
  Sums scores(2, count);
  scores.row(kResidual) = target - precision * mean;
  scores.row(kWeight) = precision * (1 - precision / precision.sum());
  fitted.head(count) = mean + variance * scores.row(kResidual).transpose();

  const Evidence evidence = evidence_of(scores);
  freedom = steps_ * evidence.expected;
  // Many levels together say more than one coefficient does.
  Standard standard = standard_;
  standard.entry = 1 + (standard.entry - 1) / std::sqrt(count - 1.0) / 2;
  const bool was_absent = steps_ == 0;
  steps_ = next_variance(steps_, evidence, standard);
  learn_jumps(data, scores, !(was_absent && steps_ > 0));
}

// Missing values start from the mean of the curve, and leave it as far as their
// own evidence takes them.
void Curve::place_missing(const Eigen::Array2d& missing, double mean,
                          double others, double& fitted) {
  fitted = mean;
  const double weight = missing[kWeight];
  if (!(weight > 1e-9 * others)) return;
  const double difference = missing[kResidual] / weight - mean;
  const double squared_z = difference * difference / (1 / weight + 1 / others);
  const double share = std::max(0.0, 1 - (1 + 4 * standard_.toll) / squared_z);
  fitted += share * difference;
  freedom += share;
}

}  // namespace causalit
