#include "learners/curve.h"

#include <algorithm>
#include <cmath>

namespace causalit {
namespace {

// Variances are in units of the response's on the link scale.
constexpr double kLevelVariance = 100;
constexpr double kLargestVariance = 100;
constexpr double kNegligibleFreedom = 0.05;

constexpr Standard kMainStandard{3, 0.25};
constexpr Standard kModifierStandard{4.5, 0.5};
constexpr Standard kLineStandard{5, 0.5};
// A jump is the best of many gaps.
constexpr Standard kJumpStandard{13, 1};
// What a jump needs on each side.
constexpr int kJumpRows = 25;
constexpr double kJumpInformation = 2;
// Until the smooth parts have settled, their residuals would pass for jumps.
constexpr int kUpdatesBeforeJumps = 2;

// What the backward pass needs of the forward one, at a bin.
struct Filtered {
  double level;
  double level_variance;
  double covariance;  // Of level and slope.
  double kept;        // The share of the level's variance that the bin leaves.
  double score;
};

}  // namespace

double next_variance(double variance, Evidence evidence, Standard standard) {
  const auto [observed, expected] = evidence;
  if (!(expected > 0)) return 0;
  if (variance > 0) {
    variance *= variance * observed / (variance * expected + standard.toll);
    if (variance * expected < kNegligibleFreedom) return 0;
  } else if (observed > standard.entry * expected) {
    variance = (observed / expected - 1) / expected;
  }
  return std::min(variance, kLargestVariance);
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

void Curve::smooth_ordered(const Sums& data, double shared, Vector& fitted) {
  const Vector& position = feature_->position;
  const Index count = position.size();
  const auto gap = [&](Index b) {
    return b + 1 < count ? position[b + 1] - position[b] : 0;
  };
  std::vector<Filtered> filtered(count);
  fitted.setConstant(steps_);
  for (const Jump& jump : jumps_) fitted[jump.gap] += jump.variance;
  const Vector& step_variance = fitted;

  double level = 0;
  double trend = 0;
  double p11 = kLevelVariance;
  double p12 = 0;
  double p22 = shared + line_;
  for (Index b = 0; b < count; ++b) {
    const double weight = data(kWeight, b);
    const double kept = 1 / (1 + weight * p11);
    const double score = (data(kResidual, b) - weight * level) * kept;
    filtered[b] = {level, p11, p12, kept, score};
    const double width = gap(b);
    trend += p12 * score;
    level += p11 * score + width * trend;
    p22 = std::max(0.0, p22 - p12 * p12 * weight * kept);
    p11 = std::max(0.0, (p11 + 2 * width * p12) * kept + width * width * p22) +
          step_variance[b];
    p12 = p12 * kept + width * p22;
    p22 += bends_;
  }

  // r holds the scores of a step and a bend after bin b, and n their variances.
  Sums step_scores(2, count);
  Evidence steps;
  Evidence bends;
  double r1 = 0;
  double r2 = 0;
  double n11 = 0;
  double n12 = 0;
  double n22 = 0;
  for (Index b = count - 1; b >= 0; --b) {
    step_scores.col(b) << r1, n11;
    steps.add(r1, n11);
    bends.add(r2, n22);
    const Filtered& at = filtered[b];
    const double width = gap(b);
    r2 += width * r1;
    n22 += width * (2 * n12 + width * n11);
    n12 += width * n11;
    const double precision = data(kWeight, b) * at.kept;
    const double gain = at.covariance * precision;
    r1 = at.score + at.kept * r1 - gain * r2;
    n11 = precision + at.kept * (at.kept * n11 - 2 * gain * n12) +
          gain * gain * n22;
    n12 = at.kept * n12 - gain * n22;
    fitted[b] = at.level + at.level_variance * r1 + at.covariance * r2;
  }

  slope = (shared + line_) * r2;
  line_evidence = {r2 * r2, n22};
  freedom = (shared + line_) * n22 + steps_ * steps.expected +
            bends_ * bends.expected;
  const std::array<bool, 3> absent = {line_ == 0, steps_ == 0, bends_ == 0};
  line_ = next_variance(line_, line_evidence, kLineStandard);
  if (count <= 2) return;
  steps_ = next_variance(steps_, steps, standard_);
  bends_ = next_variance(bends_, bends, standard_);
  // A smooth trend that has just been admitted would pass for a jump too.
  learn_jumps(data, step_scores,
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
  Eigen::ArrayXd variance = Eigen::ArrayXd::Constant(count, steps_);
  for (const Jump& jump : jumps_) variance[jump.gap] += jump.variance;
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

  const Evidence evidence{scores.row(kResidual).square().sum(),
                          scores.row(kWeight).sum()};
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
