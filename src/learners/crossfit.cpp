#include "learners/crossfit.h"

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <utility>

#include "learners/additive_basis.h"
#include "learners/ridge.h"
#include "regression/multinomial.h"
#include "study/sample.h"

namespace causalit {
namespace {

struct FoldFit {
  ByArm coefficients;
  ModelMatrix held_out;
  bool doubtful;
};

FoldFit fit_glm(const Sample& training, Role role, const Rows& held_out) {
  const Model& model = training.study().models[role];
  ModelMatrix x = model.design->gather(held_out, training.pool());
  if (role == kPropensity && training.study().arms > 2) {
    const GlmFit fit = fit_multinomial(training.matrix(role), training.all(),
                                       training.weights(), training.pool());
    return {fit.coefficients, std::move(x), !fit.converged || fit.at_boundary};
  }
  Glm glm(training.matrix(role), training.response(role), model.family,
          model.design->by_arm(), training.pool(), &training.weights());
  const GlmFit& fit = glm.fit(training.all());
  return {fit.coefficients, std::move(x), !fit.converged || fit.at_boundary};
}

// How many times clusters inflate the variance of the share treated.
double design_effect_of_treatment(const Sample& sample, const Vector& weights) {
  const Vector& arm = sample.response(kPropensity);
  const Vector scores =
      weights.array() * (arm.array() - weights.dot(arm) / weights.sum());
  Vector sums = Vector::Zero(sample.study().size + 1);
  for (Index i = 0; i < sample.size(); ++i)
    sums[sample.study().cluster[sample.rows()[i]]] += scores[i];
  return sums.squaredNorm() > scores.squaredNorm()
             ? sums.squaredNorm() / scores.squaredNorm()
             : 1;
}

// Weights that sum to the effective number of rows, which sets the penalties.
Vector effective_weights(const Sample& sample, Role role) {
  const bool is_clustered =
      role == kPropensity && sample.study().cluster != nullptr;
  if (sample.weights().size() == 0 && !is_clustered) return {};
  Vector weights = sample.weights();
  if (weights.size() == 0) weights.setOnes(sample.size());
  weights *= weights.sum() / weights.squaredNorm();
  if (is_clustered) weights /= design_effect_of_treatment(sample, weights);
  return weights;
}

FoldFit fit_additive(const Sample& training, Role role, const Rows& held_out,
                     int most_knots) {
  if (training.study().arms != 2)
    throw std::invalid_argument("the additive learner takes two arms");
  const Vector weights = effective_weights(training, role);
  const AdditiveBasis basis(training.study().variables, training.rows(),
                            most_knots, training.pool());
  RidgeProblem problem{basis.evaluate(training.rows()),
                       {},
                       training.study().models[role].family,
                       role == kOutcome,
                       &weights};
  for (const AdditiveBasis::Group& group : basis.groups()) {
    problem.group_sizes.push_back(static_cast<Index>(group.knots.size()));
  }
  return {fit_ridge(problem, training.response(role), training.all(),
                    training.pool()),
          basis.evaluate(held_out), false};
}

}  // namespace

CrossFitted crossfit(const FoldedRows& folded, Role role, int most_knots,
                     ThreadPool& pool) {
  const Study& study = folded.study();
  const Rows& rows = folded.rows();
  const int folds = folded.folds();
  // Beyond this, folds take turns so that one basis is in memory at a time.
  constexpr std::size_t kMostRowsAtOnce = 100'000;
  const Model& model = study.models[role];
  ByArm mean = ByArm::Constant(study.size, study.arms, kMissing);
  std::atomic<bool> doubtful{false};
  pool.for_each(
      folds, rows.size() > kMostRowsAtOnce ? 0 : kInfinity, [&](int current) {
        Rows training;
        Rows held_out;
        for (const int row : rows)
          (folded.fold_of(row) == current ? held_out : training).push_back(row);
        if (held_out.empty() || training.empty()) return;
        const Sample sample(study, controls_first(study, std::move(training)),
                            pool);
        const FoldFit fit =
            model.design ? fit_glm(sample, role, held_out)
                         : fit_additive(sample, role, held_out, most_knots);
        if (fit.doubtful) doubtful = true;
        ByArm predicted(fit.held_out.height(), study.arms);
        const Range all{0, predicted.rows()};
        if (role == kPropensity) {
          predict_chances(fit.held_out, fit.coefficients, all, predicted);
        } else {
          for (int arm = 0; arm < study.arms; ++arm)
            predict(fit.held_out, fit.coefficients, model.family, arm, all,
                    predicted.col(arm).data());
        }
        for (Index i = 0; i < all.size; ++i)
          mean.row(held_out[i]) = predicted.row(i);
        pool.report_progress(1.0 / folds);
      });
  return {std::move(mean), doubtful};
}

}  // namespace causalit
