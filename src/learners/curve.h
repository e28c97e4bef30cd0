// A function of one feature's bin, shrunk as far as the data allow.
//
// An ordered feature's curve is a line with a small step and a bend between
// every two bins. A step that stands out from the rest becomes a jump, with a
// variance of its own. A factor's levels are random effects.
#pragma once

#include <vector>

#include "learners/kalman_smoother.h"

namespace causalit {

// How much evidence a prior variance needs.
struct Standard {
  // To leave zero: the ratio of observed to expected.
  double entry;
  // To stay: degrees of freedom to be earned beyond those it uses.
  double toll;
};

// MacKay's fixed-point update, which climbs the marginal likelihood.
double next_variance(double variance, Evidence evidence, Standard standard);

class Curve {
 public:
  // A curve that modifies the treatment's effect needs more evidence.
  Curve(const Feature& feature, bool is_modifier);

  // Fits the curve to `sums`, in which the residuals are those left by the
  // curve as it stands, and moves each value by at most `largest_step`. Lines
  // have at least the variance `shared`. Then learns the other variances.
  // It overwrites `sums`.
  void update(Sums& sums, double dispersion, double shared,
              double largest_step);

  double line_variance(double shared) const { return shared + line_; }

  Vector values;     // By bin.
  Vector change;     // In the last update.
  double slope = 0;  // Of the line.
  Evidence line_evidence;
  double freedom = 0;
  // The last change as a chi-squared statistic; infinite if more is to come.
  double moved = kInfinity;

 private:
  struct Jump {
    Index gap;
    double variance;
  };

  // These take each bin's weighted target and weight, over the dispersion.
  void smooth_ordered(const Sums& data, double shared, Vector& fitted);
  Smoothed smooth(const Sums& data, double line, Vector& fitted);
  void smooth_levels(const Sums& data, Vector& fitted);
  Vector step_variances() const;
  // `others` is the weight of the rows that are not missing.
  void place_missing(const Eigen::Array2d& missing, double mean, double others,
                     double& fitted);
  void learn_jumps(const Sums& data, const Sums& scores, bool may_add);
  // How many of its parts have a prior variance.
  int admitted() const;

  const Feature* feature_;
  Standard standard_;
  // Prior variances.
  double line_ = 0;
  double steps_ = 0;
  double bends_ = 0;
  Eigen::Vector2d powers_ = Eigen::Vector2d::Zero();  // A square and a cube.
  std::vector<Jump> jumps_;
  int updates_ = 0;
};

}  // namespace causalit
