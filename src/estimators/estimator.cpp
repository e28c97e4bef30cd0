#include "estimators/estimator.h"

#include <stdexcept>
#include <utility>

#include "base/huge_pages.h"
#include "estimators/summed_scorer.h"

namespace causalit {

std::unique_ptr<Estimator> make_estimator(const std::string& name) {
  if (name == "dr") return make_doubly_robust();
  if (name == "ipw") return make_inverse_weighting();
  if (name == "g") return make_g_formula();
  throw std::invalid_argument("unknown estimator: " + name);
}

std::unique_ptr<SplitScorer> mean_difference_scorer(const Vector& scores,
                                                    double negligible) {
  auto centred = large_dense<Eigen::RowVectorXd>(1, scores.size());
  centred = scores.transpose().array() - scores.mean();
  const double variance =
      centred.squaredNorm() / static_cast<double>(centred.size());
  const auto contrast = [](const auto& left, const auto& right) {
    return Contrast{left.mean(0) - right.mean(0),
                    left.variance_of_mean(0) + right.variance_of_mean(0)};
  };
  return make_summed_scorer(std::move(centred), {negligible, variance},
                            contrast);
}

std::unique_ptr<SplitScorer> Estimator::scorer(NodeModels& models,
                                               const Vector& scores) const {
  return mean_difference_scorer(scores, models.sample().study().negligible);
}

double Estimator::child_variance(NodeModels& models,
                                 const Vector& scores) const {
  return variance_over(scores, models.slice()) /
         static_cast<double>(models.slice().size());
}

ByArm Estimator::effect_gradient(const NodeModels& /*models*/,
                                 const Vector& /*scores*/) const {
  return {};
}

Vector Estimator::effect_scores(const NodeModels& models) const {
  Vector scores = large_vector(models.sample().size());
  Vector control = large_vector(scores.size());
  arm_scores(models, kTreated, scores);
  arm_scores(models, kControl, control);
  for (const Range range : models.slice().arm)
    part(scores, range) -= part(control, range);
  return scores;
}

}  // namespace causalit
