#include "learners/straight_line.h"

#include <algorithm>

namespace causalit {

Smoothed fit_straight_line(const Feature& feature, const Sums& data,
                           double variance, Vector& fitted) {
  const Index count = feature.position.size();
  const double* position = feature.position.data();
  Eigen::Array2d total = Eigen::Array2d::Zero();
  Eigen::Array2d moment = Eigen::Array2d::Zero();
  double square = 0;
  for (Index b = 0; b < count; ++b) {
    total += data.col(b);
    moment += position[b] * data.col(b);
    square += position[b] * position[b] * data(kWeight, b);
  }
  const double per_weight = 1 / total[kWeight];
  const double centre = moment[kWeight] * per_weight;
  const double level = total[kResidual] * per_weight;
  const double spread = std::max(0.0, square - centre * moment[kWeight]);
  const double kept = 1 / (1 + variance * spread);
  const double score = (moment[kResidual] - centre * total[kResidual]) * kept;
  const double slope = variance * score;
  Smoothed result{slope, {}, {}, Sums(2, count), {}};
  result.line.add(score, spread * kept);
  fitted.head(count) = level + slope * (feature.position.array() - centre);

  // The variance of the score of a function h, from the weighted sums of h^2,
  // of h, and of h times the centred position.
  const auto information = [&](double squares, double sum, double product) {
    return std::max(0.0, squares - sum * sum * per_weight -
                             variance * kept * product * product);
  };
  // Steps and bends act away from the median, so each side is summed inwards.
  const auto sum_side = [&](Index first, Index last, Index inwards) {
    Eigen::Array2d step = Eigen::Array2d::Zero();
    Eigen::Array2d bend = Eigen::Array2d::Zero();
    double step_product = 0;
    double bend_squares = 0;
    Evidence bends;
    for (Index b = first; b != last; b += inwards) {
      const double weight = data(kWeight, b);
      step += Eigen::Array2d(data(kResidual, b) - weight * fitted[b], weight);
      step_product += weight * (position[b] - centre);
      const Index knot = b + inwards;
      result.step_scores.col(std::min(b, knot))
          << -static_cast<double>(inwards) * step[kResidual],
          information(step[kWeight], step[kWeight], step_product);
      const double width = position[b] - position[knot];
      bend_squares += width * (2 * bend[kWeight] + width * step[kWeight]);
      bend += width * step;
      // The bend at the median itself belongs to the lower side.
      if (knot == feature.median && inwards < 0) continue;
      bends.add(
          bend[kResidual],
          information(bend_squares, bend[kWeight],
                      bend_squares + (position[knot] - centre) * bend[kWeight]),
          feature.span(knot - 1, 2) / 2);
    }
    result.bends += bends;
  };
  sum_side(0, feature.median, 1);
  sum_side(count - 1, feature.median, -1);
  result.step_scores.col(count - 1).setZero();
  return result;
}

}  // namespace causalit
