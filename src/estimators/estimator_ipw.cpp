// Inverse probability weighting. Its variances allow for the propensity having
// been estimated. The notation is that of the methods vignette.
#include <utility>

#include "estimators/estimator.h"
#include "estimators/summed_scorer.h"
#include "regression/cholesky.h"
#include "regression/tridiagonal.h"

namespace causalit {
namespace {

// A - e
Vector treatment_residuals(const NodeModels& models) {
  Vector residuals(models.sample().size());
  for (const int arm : kArms) {
    const Range range = models.slice().arm[arm];
    part(residuals, range) = arm - part(models.propensity(), range).array();
  }
  return residuals;
}

// The factor of n E, the sum of e (1 - e) x x'.
Cholesky factor_information(const NodeModels& models) {
  Vector weights(models.sample().size());
  for (const Range range : models.slice().arm) {
    part(weights, range) =
        models.chance_of(kTreated, range) * models.chance_of(kControl, range);
  }
  Cholesky information;
  information.factor(models.sample()
                         .matrix(kPropensity)
                         .cross_product(models.slice(), weights));
  return information;
}

// A node that borrows a fit which its own rows could not determine takes the
// propensity as known. Allowing for so many coefficients on so few rows would
// leave almost no variance.
bool counts_as_known(const NodeModels& models, const Cholesky& information) {
  return models.fell_back(kPropensity) &&
         information.rank() < models.root_rank(kPropensity);
}

// `meat` in a basis in which it is tridiagonal and `information` is the
// identity.
Tridiagonal in_common_basis(const Cholesky& information, Matrix meat) {
  const Index width = meat.cols();
  for (int side = 0; side < 2; ++side) {
    for (Index j = 0; j < width; ++j)
      information.solve_lower(meat.col(j).data());
    meat.transposeInPlace();
  }
  Tridiagonal result(std::move(meat));
  for (Index j = 0; j < width; ++j)
    information.solve_upper(result.basis.col(j).data(), width);
  return result;
}

class InverseWeighting final : public Estimator {
 public:
  void arm_scores(const NodeModels& models, int arm,
                  Vector& scores) const override {
    const Range own = models.slice().arm[arm];
    part(scores, models.slice().arm[1 - arm]).setZero();
    part(scores, own) = part(models.sample().response(kOutcome), own).array() /
                        models.chance_of(arm, own);
  }

  // Terms of a row: the score, its square, its part of D'E^-1 s, and its part
  // of D in the basis.
  std::unique_ptr<SplitScorer> scorer(NodeModels& models,
                                      const Vector& scores) const override {
    const Sample& sample = models.sample();
    if (!sample.study().models[kPropensity].design)
      return Estimator::scorer(models, scores);
    const Cholesky information = factor_information(models);
    if (counts_as_known(models, information))
      return Estimator::scorer(models, scores);
    const ModelMatrix& x = sample.matrix(kPropensity);
    const Index width = x.width();
    const Vector residuals = treatment_residuals(models);
    const Tridiagonal meat = in_common_basis(
        information, x.cross_product(sample.all(), residuals.cwiseAbs2()));

    Matrix directions(width, 1 + width);
    directions << Vector::Zero(width), meat.basis;
    x.add_transposed(kControl, Range{0, sample.size()}, residuals.data(),
                     directions.data());
    information.solve(directions.data());

    Matrix terms(3 + width, sample.size());
    const BestSplit none(sample.study().negligible,
                         put_centred_moments(scores, 0, terms));
    put_projections(x, kControl, directions, residuals.cwiseProduct(scores), 2,
                    terms);
    const Eigen::ArrayXd weights = meat.diagonal.array() - 2;
    const Eigen::ArrayXd cross_weights = 2 * meat.off_diagonal.array();
    const auto size = static_cast<double>(sample.size());
    return make_summed_scorer(
        std::move(terms), none, [=](const auto& left, const auto& right) {
          const double difference = left.mean(0) - right.mean(0);
          const auto d = left.sums.tail(width) * left.share -
                         right.sums.tail(width) * right.share;
          const double variance =
              left.variance_of_mean(0) + right.variance_of_mean(0) +
              (weights * d.array().square()).sum() +
              (cross_weights * d.head(width - 1).array() *
               d.tail(width - 1).array())
                  .sum() +
              2 * difference * (left.mean(2) - right.mean(2)) / size;
          return Contrast{difference, variance};
        });
  }

  double child_variance(NodeModels& models,
                        const Vector& scores) const override {
    if (!models.sample().study().models[kPropensity].design)
      return Estimator::child_variance(models, scores);
    const Cholesky information = factor_information(models);
    if (counts_as_known(models, information))
      return Estimator::child_variance(models, scores);
    const ModelMatrix& x = models.sample().matrix(kPropensity);
    const Vector residuals = treatment_residuals(models);
    Vector work(scores.size());
    Vector slope = Vector::Zero(x.width());
    for (const Range range : models.slice().arm) {
      part(work, range) =
          part(residuals, range).cwiseProduct(part(scores, range));
      x.add_transposed(kControl, range, work.data(), slope.data());
    }
    information.solve(slope.data());
    for (const Range range : models.slice().arm) {
      x.multiply(kControl, range, slope.data(), work.data());
      part(work, range) =
          part(scores, range) -
          part(residuals, range).cwiseProduct(part(work, range));
    }
    return Estimator::child_variance(models, work);
  }

  std::optional<Role> sensitive_to() const override { return kPropensity; }

  ByArm effect_gradient(const NodeModels& models,
                        const Vector& scores) const override {
    const ModelMatrix& x = models.sample().matrix(kPropensity);
    Vector slopes = treatment_residuals(models);
    ByArm gradient = ByArm::Zero(x.width(), 2);
    for (const int arm : kArms) {
      const Range range = models.slice().arm[arm];
      for (Index i = range.begin; i < range.end(); ++i) {
        // A clipped propensity does not move with the coefficients.
        const bool clipped =
            models.propensity()[i] != models.mean(kPropensity)(i, kTreated);
        slopes[i] *= clipped ? 0 : -scores[i];
      }
      x.add_transposed(arm, range, slopes.data(), gradient.col(arm).data());
    }
    return gradient / static_cast<double>(models.slice().size());
  }
};

}  // namespace

std::unique_ptr<Estimator> make_inverse_weighting() {
  return std::make_unique<InverseWeighting>();
}

}  // namespace causalit
