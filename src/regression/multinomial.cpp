#include "regression/multinomial.h"

#include <cmath>
#include <utility>
#include <vector>

namespace causalit {
namespace {

// Newton's method, with the first arm's coefficients held at zero.
class Multinomial {
 public:
  Multinomial(const ModelMatrix& x, const Slice& slice, const Vector& weights,
              ThreadPool& pool)
      : x_(x),
        slice_(slice),
        weights_(weights.size() > 0 ? weights : Vector::Ones(x.height())),
        pool_(pool),
        chances_(ByArm::Zero(x.height(), slice.arms())) {}

  // Moves to these coefficients, and gives their deviance.
  double evaluate(const ByArm& coefficients) {
    double deviance = 0;
    for (int arm = 0; arm < slice_.arms(); ++arm) {
      const Range own = slice_.arm[arm];
      predict_chances(x_, coefficients, own, chances_);
      deviance -=
          2 * part(weights_, own)
                  .dot(part(chances_.col(arm), own).array().log().matrix());
    }
    return deviance;
  }

  ByArm step() {
    const Index width = x_.width();
    ByArm step = ByArm::Zero(width, slice_.arms());
    Vector residuals(x_.height());
    for (int arm = 1; arm < slice_.arms(); ++arm) {
      residuals = -weights_.cwiseProduct(chances_.col(arm));
      part(residuals, slice_.arm[arm]) += part(weights_, slice_.arm[arm]);
      for (const Range range : slice_.arm)
        x_.add_transposed(0, range, residuals.data(), step.col(arm).data());
    }
    cholesky_.factor(information());
    cholesky_.solve(step.col(1).data());
    return step;
  }

  Index rank() const { return cholesky_.rank() / (slice_.arms() - 1); }

  // As glm() judges it.
  bool at_boundary() const {
    constexpr double kNumericallyZero = 10 * 2.220446e-16;
    for (const Range range : slice_.arm) {
      if ((chances_.middleRows(range.begin, range.size).array() <
           kNumericallyZero)
              .any())
        return true;
    }
    return false;
  }

 private:
  // Only its upper blocks are filled.
  Matrix information() const {
    const Index width = x_.width();
    std::vector<std::pair<int, int>> blocks;
    for (int b = 1; b < slice_.arms(); ++b) {
      for (int a = 1; a <= b; ++a) blocks.emplace_back(a, b);
    }
    const Index size = width * (slice_.arms() - 1);
    Matrix sums = Matrix::Zero(size, size);
    pool_.for_each(
        static_cast<int>(blocks.size()),
        static_cast<double>(slice_.size() * size * size) / 4, [&](int block) {
          const auto [a, b] = blocks[block];
          const Vector curvature = weights_.array() * chances_.col(a).array() *
                                   ((a == b ? 1 : 0) - chances_.col(b).array());
          sums.block((a - 1) * width, (b - 1) * width, width, width) =
              x_.cross_product(slice_, curvature);
        });
    return sums;
  }

  const ModelMatrix& x_;
  const Slice& slice_;
  Vector weights_;
  ThreadPool& pool_;
  ByArm chances_;
  Cholesky cholesky_;
};

}  // namespace

GlmFit fit_multinomial(const ModelMatrix& x, const Slice& slice,
                       const Vector& weights, ThreadPool& pool) {
  constexpr int kMostHalvings = 20;
  Multinomial model(x, slice, weights, pool);
  GlmFit fit;
  fit.coefficients.setZero(x.width(), slice.arms());
  double deviance = model.evaluate(fit.coefficients);
  for (int i = 0; i < kMostIterations && !fit.converged; ++i) {
    pool.checkpoint();
    ByArm step = model.step();
    if (i == 0) fit.rank = model.rank();
    if (!step.allFinite()) break;
    double next = model.evaluate(fit.coefficients + step);
    for (int halving = 0; halving < kMostHalvings && !(next <= deviance) &&
                          !has_converged(deviance, next);
         ++halving) {
      step /= 2;
      next = model.evaluate(fit.coefficients + step);
    }
    fit.coefficients += step;
    fit.converged = has_converged(deviance, next);
    deviance = next;
  }
  fit.at_boundary = model.at_boundary();
  return fit;
}

void predict_chances(const ModelMatrix& x, const ByArm& coefficients,
                     Range rows, ByArm& chances) {
  auto block = chances.middleRows(rows.begin, rows.size).array();
  if (chances.cols() == 2) {
    predict(x, coefficients, Family::binomial, kTreated, rows,
            chances.col(kTreated).data());
    block.col(kControl) = 1 - block.col(kTreated);
    return;
  }
  for (Index arm = 0; arm < chances.cols(); ++arm)
    x.multiply(0, rows, coefficients.col(arm).data(), chances.col(arm).data());
  const Eigen::ArrayXd largest = block.rowwise().maxCoeff();
  block = (block.colwise() - largest).exp();
  const Eigen::ArrayXd sums = block.rowwise().sum();
  block.colwise() /= sums;
}

}  // namespace causalit
