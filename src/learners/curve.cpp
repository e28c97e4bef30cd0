#include "learners/curve.h"

#include <algorithm>
#include <cmath>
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
  return {scores.row(kResidual).square().sum(), scores.row(kWeight).sum()};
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

void Curve::update(const Sums& sums, double dispersion, double shared,
                   double largest_step) {
  change.setZero(values.size());
  const Index count = feature_->missing_bin();
  if (!(sums.row(kWeight).head(count).sum() > 0)) return;
  Sums data = sums / dispersion;
  data.row(kResidual) += data.row(kWeight) * values.array().transpose();
  Vector& fitted = change;
  if (feature_->ordered) {
    smooth_ordered(data, shared, fitted);
  } else {
    smooth_levels(data, fitted);
  }
  place_missing(data, fitted);
  // The level is not shrunk.
  fitted.array() +=
      (data.row(kResidual).sum() - data.row(kWeight).matrix().dot(fitted)) /
      data.row(kWeight).sum();
  change = (fitted - values).cwiseMax(-largest_step).cwiseMin(largest_step);
  values += change;
}

Vector Curve::step_variances() const {
  Vector variances = Vector::Constant(feature_->missing_bin(), steps_);
  for (const Jump& jump : jumps_) variances[jump.gap] += jump.variance;
  return variances;
}

// A square and a cube say cheaply what would take many bends, and carry it into
// the tails. They are fitted to what the smoother would leave of them.
Smoothed Curve::smooth_with_powers(const Sums& data,
                                   const CurveVariances& variances,
                                   Vector& fitted) {
  const Index count = feature_->missing_bin();
  const Vector weight = data.row(kWeight).head(count);
  Eigen::MatrixX2d powers(count, 2);
  powers << feature_->position.array().square(),
      feature_->position.array().cube();
  Eigen::MatrixX2d left = powers;
  Sums target = data.leftCols(count);
  for (Index k = 0; k < 2; ++k) {
    target.row(kResidual) = weight.cwiseProduct(powers.col(k));
    kalman_smooth(*feature_, target, variances, fitted);
    left.col(k) -= fitted.head(count);
  }
  const Vector weighted = data.row(kResidual).head(count);
  const Eigen::Matrix2d gram =
      left.transpose().lazyProduct(weight.asDiagonal() * powers);
  const Eigen::Matrix2d shrinking =
      (Eigen::Matrix2d::Identity() + gram * powers_.asDiagonal()).inverse();
  const Eigen::Vector2d scores =
      shrinking * left.transpose().lazyProduct(weighted);
  const Eigen::Vector2d information = (shrinking * gram).diagonal();
  const Vector trend = powers.lazyProduct(powers_.cwiseProduct(scores));
  freedom += powers_.dot(information);
  for (Index k = 0; k < 2; ++k) {
    powers_[k] = next_variance(
        powers_[k], {scores[k] * scores[k], information[k]}, standard_);
  }
  target.row(kResidual) = weighted - weight.cwiseProduct(trend);
  Smoothed smoothed = kalman_smooth(*feature_, target, variances, fitted);
  fitted.head(count) += trend;
  return smoothed;
}

void Curve::smooth_ordered(const Sums& data, double shared, Vector& fitted) {
  const Index count = feature_->missing_bin();
  const CurveVariances variances{shared + line_, step_variances(), bends_};
  freedom = 0;
  const bool is_curved = bends_ > 0 || (powers_.array() > 0).any();
  const Smoothed smoothed =
      is_curved && suits_powers(*feature_)
          ? smooth_with_powers(data, variances, fitted)
          : kalman_smooth(*feature_, data, variances, fitted);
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
  if (++updates_ <= kUpdatesBeforeJumps || !may_add) return;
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
void Curve::place_missing(const Sums& data, Vector& fitted) {
  const Index count = feature_->missing_bin();
  const auto weights = data.row(kWeight).head(count);
  const double mean = weights.matrix().dot(fitted.head(count)) / weights.sum();
  fitted[count] = mean;
  const double weight = data(kWeight, count);
  if (!(weight > 1e-9 * weights.sum())) return;
  const double difference = data(kResidual, count) / weight - mean;
  const double squared_z =
      difference * difference / (1 / weight + 1 / weights.sum());
  const double share = std::max(0.0, 1 - (1 + 4 * standard_.toll) / squared_z);
  fitted[count] += share * difference;
  freedom += share;
}

}  // namespace causalit
