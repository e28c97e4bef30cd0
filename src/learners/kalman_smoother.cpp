// The forward filter and the backward disturbance smoother of Durbin and
// Koopman, written out for a state of two numbers. A `Value` is one target, or
// several that share their weights and so cost little more than one.
#include "learners/kalman_smoother.h"

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

namespace causalit {
namespace {

// Of the first level and slope, which are all but free.
constexpr double kFirstVariance = 1000;

template <class Value>
Value zero() {
  if constexpr (std::is_same_v<Value, double>) {
    return 0;
  } else {
    return Value::Zero();
  }
}

// A level and a slope, with their covariance. Going backwards it holds the
// scores of a step and a bend instead, with theirs.
template <class Value>
struct State {
  Value level = zero<Value>();
  Value slope = zero<Value>();
  double v11 = 0;
  double v12 = 0;
  double v22 = 0;
};

// What an observation did to the state: its score and precision, and the gains
// of the level and slope.
template <class Value>
struct Update {
  Value score = zero<Value>();
  double precision = 0;
  double level_gain = 0;
  double slope_gain = 0;
};

// A bin as the filter found it. The smoother corrects `level`, and puts the
// scores of the step and the bend that follow in `score` and `bend`.
template <class Value>
struct Filtered {
  Value level;
  Value score;
  Value bend;
  double v11;
  double v12;
  double kept;  // The share of the level's variance that the bin leaves.
};

template <class Value>
Filtered<Value> observe_level(State<Value>& s, const Value& target,
                              double weight) {
  const double kept = 1 / (1 + weight * s.v11);
  Filtered<Value> before{s.level,       (target - weight * s.level) * kept,
                         zero<Value>(), s.v11,
                         s.v12,         kept};
  s.level += s.v11 * before.score;
  s.slope += s.v12 * before.score;
  s.v22 = std::max(0.0, s.v22 - s.v12 * s.v12 * weight * kept);
  s.v11 *= kept;
  s.v12 *= kept;
  return before;
}

template <class Value>
void undo_level(State<Value>& r, Filtered<Value>& at, double weight) {
  const double precision = weight * at.kept;
  const double gain = at.v12 * precision;
  r.level = at.score - gain * r.slope + at.kept * r.level;
  r.v11 = precision + at.kept * (at.kept * r.v11 - 2 * gain * r.v12) +
          gain * gain * r.v22;
  r.v12 = at.kept * r.v12 - gain * r.v22;
  at.level += at.v11 * r.level + at.v12 * r.slope;
}

// The line's prior, as an observation that the slope is zero.
template <class Value>
Update<Value> observe_slope(State<Value>& s, double variance) {
  const double precision = 1 / (s.v22 + variance + 1e-12);
  Update<Value> update{-s.slope * precision, precision, s.v12 * precision,
                       s.v22 * precision};
  s.level += s.v12 * update.score;
  s.slope += s.v22 * update.score;
  s.v11 = std::max(0.0, s.v11 - s.v12 * update.level_gain);
  s.v12 *= 1 - update.slope_gain;
  s.v22 *= 1 - update.slope_gain;
  return update;
}

// Returns the score of the line's slope, and its variance.
template <class Value>
std::pair<Value, double> undo_slope(State<Value>& r,
                                    const Update<Value>& update) {
  const double k1 = update.level_gain;
  const double k2 = update.slope_gain;
  const auto variance = [&](double k) {
    return update.precision + k1 * (k1 * r.v11 + 2 * k * r.v12) + k * k * r.v22;
  };
  std::pair<Value, double> line{k1 * r.level + k2 * r.slope - update.score,
                                variance(k2)};
  r.slope -= line.first;
  r.v22 = variance(k2 - 1);
  r.v12 = (1 - k2) * r.v12 - k1 * r.v11;
  return line;
}

template <class Value>
class Smoother {
 public:
  // target(bin) is a bin's weighted target.
  template <class Target>
  Smoother(const Feature& feature, const Sums& data,
           const CurveVariances& variances, const Target& target)
      : feature_(feature),
        line_variance_(variances.line),
        result_{0, {}, {}, Sums(2, feature.position.size()), {}} {
    const Index count = feature.position.size();
    bins_.reserve(count);
    Update<Value> at_median;
    State<Value> s;
    s.v11 = s.v22 = kFirstVariance;
    for (Index b = 0; b < count; ++b) {
      bins_.push_back(observe_level<Value>(s, target(b), data(kWeight, b)));
      if (b == feature.median) at_median = observe_slope(s, variances.line);
      const double width = feature.span(b, 1);
      s.level += width * s.slope;
      s.v11 = std::max(0.0, s.v11 + width * (2 * s.v12 + width * s.v22)) +
              variances.steps[b];
      s.v12 += width * s.v22;
      s.v22 += variances.bends * feature.span(b, 2) / 2;
    }
    smooth(data, at_median);
  }

  const Value& fitted_at(Index bin) const { return bins_[bin].level; }

  // The result for the linear combination of the targets that mix() gives.
  template <class Mix>
  Smoothed finish(const Mix& mix, Vector& fitted) && {
    double bends = 0;
    for (Index b = 0; b < feature_.position.size(); ++b) {
      const double bend = mix(bins_[b].bend);
      bends += feature_.span(b, 2) / 2 * bend * bend;
      result_.step_scores(kResidual, b) = mix(bins_[b].score);
      fitted[b] = mix(bins_[b].level);
    }
    result_.bends.observed = bends;
    result_.slope = line_variance_ * mix(line_.first);
    result_.line.add(mix(line_.first), line_.second);
    return std::move(result_);
  }

 private:
  void smooth(const Sums& data, const Update<Value>& at_median) {
    State<Value> r;
    double bends = 0;
    for (Index b = feature_.position.size() - 1; b >= 0; --b) {
      const Value step = r.level;
      bins_[b].bend = r.slope;
      result_.step_scores(kWeight, b) = r.v11;
      bends += feature_.span(b, 2) / 2 * r.v22;
      const double width = feature_.span(b, 1);
      r.slope += width * r.level;
      r.v22 += width * (2 * r.v12 + width * r.v11);
      r.v12 += width * r.v11;
      if (b == feature_.median) line_ = undo_slope(r, at_median);
      undo_level(r, bins_[b], data(kWeight, b));
      bins_[b].score = step;
    }
    result_.bends.expected = bends;
  }

  const Feature& feature_;
  double line_variance_;
  std::vector<Filtered<Value>> bins_;
  std::pair<Value, double> line_{zero<Value>(), 0};
  Smoothed result_;
};

}  // namespace

Smoothed kalman_smooth(const Feature& feature, const Sums& data,
                       const CurveVariances& variances, Vector& fitted) {
  const auto target = [&](Index bin) { return data(kResidual, bin); };
  return Smoother<double>(feature, data, variances, target)
      .finish([](double value) { return value; }, fitted);
}

// The powers are fitted to what the smoother would leave of them.
Smoothed kalman_smooth(const Feature& feature, const Sums& data,
                       const CurveVariances& variances,
                       const Eigen::Vector2d& powers, Vector& fitted) {
  using Targets = Eigen::Vector3d;  // The square, the cube and the data.
  const auto powers_at = [&](Index bin) {
    const double x = feature.position[bin];
    return Eigen::Vector2d(x * x, x * x * x);
  };
  const auto target = [&](Index bin) {
    const Eigen::Vector2d weighted = data(kWeight, bin) * powers_at(bin);
    return Targets(weighted[0], weighted[1], data(kResidual, bin));
  };
  Smoother<Targets> smoother(feature, data, variances, target);
  Eigen::Matrix<double, 2, 3> sums = Eigen::Matrix<double, 2, 3>::Zero();
  for (Index b = 0; b < feature.position.size(); ++b) {
    sums.noalias() += (powers_at(b) - smoother.fitted_at(b).head<2>()) *
                      target(b).transpose();
  }
  sums =
      (Eigen::Matrix2d::Identity() + sums.leftCols<2>() * powers.asDiagonal())
          .inverse() *
      sums;
  const Eigen::Vector2d trend = powers.cwiseProduct(sums.col(2));
  const Targets mixture(-trend[0], -trend[1], 1);
  Smoothed result = std::move(smoother).finish(
      [&](const Targets& values) { return mixture.dot(values); }, fitted);
  for (Index b = 0; b < feature.position.size(); ++b)
    fitted[b] += trend.dot(powers_at(b));
  for (Index k = 0; k < 2; ++k) result.powers[k].add(sums(k, 2), sums(k, k));
  return result;
}

}  // namespace causalit
