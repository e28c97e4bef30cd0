#include "regression/glm.h"

#include "regression/family.h"

namespace causalit {
namespace {

constexpr int kMostWarmIterations = 8;
// Under separation some linear predictor moves by about 1 in every iteration.
constexpr double kSettledMove = 0.01;

}  // namespace

ByArm Sandwich::spread(const ByArm& influence) const {
  ByArm product(influence.rows(), influence.cols());
  for (Index arm = 0; arm < influence.cols(); ++arm) {
    product.col(arm).noalias() =
        meat[arm].selfadjointView<Eigen::Upper>() * influence.col(arm);
  }
  return product;
}

double Sandwich::variance(const ByArm& gradient) const {
  const ByArm influence = bread.solve(gradient);
  return influence.cwiseProduct(spread(influence)).sum();
}

Matrix Sandwich::covariance(int arm) const {
  const Index width = meat[arm].cols();
  Matrix result(width, width);
  ByArm unit = ByArm::Zero(width, static_cast<Index>(meat.size()));
  for (Index j = 0; j < width; ++j) {
    unit.col(arm) = Vector::Unit(width, j);
    result.col(j) = bread.solve(spread(bread.solve(unit))).col(arm);
  }
  return result;
}

Glm::Glm(const ModelMatrix& x, const Vector& response, Family family,
         bool by_arm, ThreadPool& pool, const Vector* prior)
    : irls_(x, response, family, pool, prior),
      family_(family),
      by_arm_(by_arm) {}

const GlmFit& Glm::fit(const Slice& slice, const GlmFit& near) {
  irls_.extend_to(slice);
  if (family_ == Family::gaussian) {
    solve_least_squares();
  } else if (!near.settled || !iterate_from(near)) {
    iterate_from_start();
  }
  fit_.layout = equations_.layout();
  fit_.rank = equations_.rank();
  return fit_;
}

void Glm::solve_least_squares() {
  irls_.start();
  equations_.analyse(irls_.information(), by_arm_);
  fit_.coefficients = equations_.solve(irls_.gradient());
  fit_.converged = true;
}

// Where a fit does not settle, its end depends on its start, and only glm()'s
// own start will do.
bool Glm::iterate_from(const GlmFit& near) {
  const double deviance = irls_.evaluate(near.coefficients).deviance;
  equations_.analyse(irls_.information(), by_arm_);
  if ((equations_.layout() != near.layout).any()) return false;
  fit_.coefficients = near.coefficients;
  iterate(deviance, kMostWarmIterations);
  return fit_.settled;
}

void Glm::iterate_from_start() {
  const double deviance = irls_.start().deviance;
  equations_.analyse(irls_.information(), by_arm_);
  fit_.coefficients.setZero(irls_.gradient().rows(), irls_.gradient().cols());
  iterate(deviance, kMostIterations);
}

void Glm::iterate(double deviance, int most_iterations) {
  fit_.converged = false;
  fit_.settled = false;
  for (int iteration = 0; iteration < most_iterations && !fit_.converged;
       ++iteration) {
    if (iteration > 0) equations_.factor(irls_.information());
    const ByArm step = equations_.solve(irls_.gradient());
    if (!step.allFinite()) return;
    fit_.coefficients += step;
    const Irls::State state = irls_.evaluate(fit_.coefficients);
    fit_.converged = has_converged(deviance, state.deviance);
    fit_.at_boundary = state.at_boundary;
    fit_.settled = fit_.converged && !state.at_boundary &&
                   state.largest_move < kSettledMove;
    deviance = state.deviance;
  }
}

Sandwich Glm::sandwich() {
  if (family_ == Family::gaussian) {
    irls_.evaluate(fit_.coefficients);
  } else {
    equations_.factor(irls_.information(/*exact=*/true));
  }
  return {equations_, irls_.squared_scores()};
}

void predict(const ModelMatrix& x, const ByArm& coefficients, Family family,
             int arm, Range range, double* mean) {
  x.multiply(arm, range, coefficients.col(arm).data(), mean);
  Eigen::Map<Vector> values(mean + range.begin, range.size);
  if (family != Family::gaussian) inverse_link(family, values, values);
}

}  // namespace causalit
