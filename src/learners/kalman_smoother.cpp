// The forward filter and the backward disturbance smoother of Durbin and
// Koopman, written out for a state of two numbers.
#include "learners/kalman_smoother.h"

#include <algorithm>
#include <vector>

namespace causalit {
namespace {

// Of the first level and slope, which are all but free.
constexpr double kFirstVariance = 1000;

// A level and a slope, with their covariance. Going backwards it holds the
// scores of a step and a bend instead, with theirs.
struct State {
  double level = 0;
  double slope = 0;
  double v11 = 0;
  double v12 = 0;
  double v22 = 0;
};

// What an observation did to the state: its score and precision, and the gains
// of the level and slope.
struct Update {
  double score = 0;
  double precision = 0;
  double level_gain = 0;
  double slope_gain = 0;
};

struct Filtered {
  double level;
  double v11;
  double v12;
  double kept;  // The share of the level's variance that the bin leaves.
  double score;
};

Filtered observe_level(State& s, double target, double weight) {
  const double kept = 1 / (1 + weight * s.v11);
  const Filtered before{s.level, s.v11, s.v12, kept,
                        (target - weight * s.level) * kept};
  s.level += s.v11 * before.score;
  s.slope += s.v12 * before.score;
  s.v22 = std::max(0.0, s.v22 - s.v12 * s.v12 * weight * kept);
  s.v11 *= kept;
  s.v12 *= kept;
  return before;
}

void undo_level(State& r, const Filtered& at, double weight) {
  const double precision = weight * at.kept;
  const double gain = at.v12 * precision;
  r.level = at.score + at.kept * r.level - gain * r.slope;
  r.v11 = precision + at.kept * (at.kept * r.v11 - 2 * gain * r.v12) +
          gain * gain * r.v22;
  r.v12 = at.kept * r.v12 - gain * r.v22;
}

// The line's prior, as an observation that the slope is zero.
Update observe_slope(State& s, double variance) {
  const double precision = 1 / (s.v22 + variance + 1e-12);
  const Update update{-s.slope * precision, precision, s.v12 * precision,
                      s.v22 * precision};
  s.level += s.v12 * update.score;
  s.slope += s.v22 * update.score;
  s.v11 = std::max(0.0, s.v11 - s.v12 * update.level_gain);
  s.v12 *= 1 - update.slope_gain;
  s.v22 *= 1 - update.slope_gain;
  return update;
}

// Returns the score of the line's slope, and its variance.
Eigen::Array2d undo_slope(State& r, const Update& update) {
  const double k1 = update.level_gain;
  const double k2 = update.slope_gain;
  const auto variance = [&](double k) {
    return update.precision + k1 * (k1 * r.v11 + 2 * k * r.v12) + k * k * r.v22;
  };
  Eigen::Array2d line(k1 * r.level + k2 * r.slope - update.score, variance(k2));
  r.slope -= line[0];
  r.v22 = variance(k2 - 1);
  r.v12 = (1 - k2) * r.v12 - k1 * r.v11;
  return line;
}

}  // namespace

Smoothed kalman_smooth(const Feature& feature, const Sums& data,
                       const CurveVariances& variances, Vector& fitted) {
  const Vector& position = feature.position;
  const Index count = position.size();
  const auto span = [&](Index bin, Index gaps) {
    return bin + gaps < count ? position[bin + gaps] - position[bin] : 0;
  };
  std::vector<Filtered> filtered(count);
  Update at_median;
  State s{0, 0, kFirstVariance, 0, kFirstVariance};
  for (Index b = 0; b < count; ++b) {
    filtered[b] = observe_level(s, data(kResidual, b), data(kWeight, b));
    if (b == feature.median) at_median = observe_slope(s, variances.line);
    const double width = span(b, 1);
    s.level += width * s.slope;
    s.v11 = std::max(0.0, s.v11 + width * (2 * s.v12 + width * s.v22)) +
            variances.steps[b];
    s.v12 += width * s.v22;
    s.v22 += variances.bends * span(b, 2) / 2;
  }

  Smoothed result{0, {}, {}, Sums(2, count)};
  State r;
  for (Index b = count - 1; b >= 0; --b) {
    result.step_scores.col(b) << r.level, r.v11;
    result.bends.add(r.slope, r.v22, span(b, 2) / 2);
    const double width = span(b, 1);
    r.slope += width * r.level;
    r.v22 += width * (2 * r.v12 + width * r.v11);
    r.v12 += width * r.v11;
    if (b == feature.median) {
      const Eigen::Array2d line = undo_slope(r, at_median);
      result.slope = variances.line * line[0];
      result.line.add(line[0], line[1]);
    }
    const Filtered& at = filtered[b];
    undo_level(r, at, data(kWeight, b));
    fitted[b] = at.level + at.v11 * r.level + at.v12 * r.slope;
  }
  return result;
}

}  // namespace causalit
