// Generalised linear models that agree with glm(): its solution, its aliased
// columns, and its verdict on convergence.
#pragma once

#include <cmath>

#include "regression/irls.h"
#include "regression/normal_equations.h"

namespace causalit {

// Both are glm.control()'s.
constexpr int kMostIterations = 25;
inline bool has_converged(double deviance, double next) {
  return std::abs(next - deviance) < 1e-8 * (std::abs(next) + 0.1);
}

struct GlmFit {
  ByArm coefficients;
  NormalEquations::Layout layout;
  Index rank = 0;
  bool converged = false;
  bool at_boundary = false;
  // The likelihood has a finite maximum and this is it. A fit under separation
  // can pass glm()'s test while its coefficients still drift.
  bool settled = false;
};

// The HC0 covariance of a fit's coefficients.
struct Sandwich {
  NormalEquations bread;
  CrossProducts meat;

  // meat * influence, where influence = bread.solve(gradient of some function
  // of the coefficients).
  ByArm spread(const ByArm& influence) const;
  // The variance of a function of the coefficients, from its gradient.
  double variance(const ByArm& gradient) const;
  // The covariance matrix of one arm's coefficients.
  Matrix covariance(int arm) const;
};

class Glm {
 public:
  // `prior` is as for Irls.
  Glm(const ModelMatrix& x, const Vector& response, Family family, bool by_arm,
      ThreadPool& pool, const Vector* prior = nullptr);

  // Each slice must contain the one before it. `near` is a fit to similar rows,
  // or an empty one; it saves iterations and does not change the result.
  const GlmFit& fit(const Slice& slice, const GlmFit& near = GlmFit());

  const GlmFit& last_fit() const { return fit_; }
  // As factored for the last step.
  const NormalEquations& information() const { return equations_; }
  Sandwich sandwich();

 private:
  void solve_least_squares();
  bool iterate_from(const GlmFit& near);
  void iterate_from_start();
  void iterate(double deviance, int most_iterations);

  Irls irls_;
  Family family_;
  bool by_arm_;
  NormalEquations equations_;
  GlmFit fit_;
};

// Writes the fitted means under `arm` into `range` of `mean`.
void predict(const ModelMatrix& x, const ByArm& coefficients, Family family,
             int arm, Range range, double* mean);

}  // namespace causalit
