// Smooths sums over ordered bins, in time linear in the bins.
//
// The curve has a level and a slope at each bin. Between two bins the level may
// step and the slope may bend, by normal amounts. Only the slope at the median
// is shrunk towards zero, so the two tails are treated alike.
#pragma once

#include <array>

#include "learners/working_fit.h"

namespace causalit {

// What the data say of some coefficients that share a prior variance: the sum
// of their squared scores, and what that sum would be by chance.
struct Evidence {
  double observed = 0;
  double expected = 0;

  void add(double score, double information, double times = 1) {
    observed += times * score * score;
    expected += times * information;
  }
  void operator+=(const Evidence& other) {
    observed += other.observed;
    expected += other.expected;
  }
};

struct CurveVariances {
  double line;   // Of the slope at the median.
  Vector steps;  // After each bin.
  double bends;  // For each unit of position, as in a cubic smoothing spline.
};

struct Smoothed {
  double slope;  // At the median.
  Evidence line;
  Evidence bends;
  Sums step_scores;  // After each bin: a step's score, and its variance.
  std::array<Evidence, 2> powers;
};

// `data` holds each bin's weighted target and weight, over the dispersion. The
// posterior means go to the head of `fitted`.
Smoothed kalman_smooth(const Feature& feature, const Sums& data,
                       const CurveVariances& variances, Vector& fitted);

// The same, with a square and a cube that have the prior variances `powers`.
// They say cheaply what would take many bends, and carry it into the tails.
Smoothed kalman_smooth(const Feature& feature, const Sums& data,
                       const CurveVariances& variances,
                       const Eigen::Vector2d& powers, Vector& fitted);

}  // namespace causalit
