#include "estimators/root_models.h"

#include "estimators/estimator.h"
#include "regression/multinomial.h"

namespace causalit {
namespace {

RootModel fit_root_model(const Sample& sample, Role role, const GlmFit& ready) {
  const Study& study = sample.study();
  const Model& model = study.models[role];
  RootModel root;
  root.rows = sample.all();
  if (model.predictions) root.mean = *model.predictions;
  if (!model.design) return root;

  root.fit = ready;
  if (is_multinomial(study, role)) {
    root.fit = fit_multinomial(sample.matrix(role), sample.all(),
                               sample.weights(), sample.pool());
  } else if (ready.coefficients.size() == 0) {
    Glm glm(sample.matrix(role), sample.response(role), model.family,
            model.design->by_arm(), sample.pool(), &sample.weights());
    root.fit = glm.fit(sample.all());
    root.information = glm.information();
    if (study.estimator->sensitive_to() == role) root.sandwich = glm.sandwich();
  }
  ByArm mean = ByArm::Zero(sample.size(), study.arms);
  predict_slice(sample, role, root.fit, sample.all(), mean);
  root.doubt = sample.size() < kRowsPerCoefficient * root.fit.rank
                   ? Doubt::too_few_rows
                   : doubt_about(sample, role, root.fit, sample.all(), mean);
  root.mean.setZero(study.size, study.arms);
  for (int arm = 0; arm < study.arms; ++arm) {
    for (Index i = 0; i < sample.size(); ++i)
      root.mean(sample.rows()[i], arm) = mean(i, arm);
  }
  return root;
}

}  // namespace

void predict_slice(const Sample& sample, Role role, const GlmFit& fit,
                   const Slice& slice, ByArm& mean) {
  const Family family = sample.study().models[role].family;
  const ModelMatrix& x = sample.matrix(role);
  const auto predict_block = [&](Range rows) {
    if (role == kPropensity) {
      predict_chances(x, fit.coefficients, rows, mean);
      return;
    }
    for (int arm = 0; arm < slice.arms(); ++arm)
      predict(x, fit.coefficients, family, arm, rows, mean.col(arm).data());
  };
  sample.pool().for_each(
      slice.arms(), static_cast<double>(slice.size() * x.width()),
      [&](int own_arm) { for_each_block(slice.arm[own_arm], predict_block); });
}

Doubt doubt_about(const Sample& sample, Role role, const GlmFit& fit,
                  const Slice& slice, const ByArm& mean) {
  if (!fit.converged) return Doubt::not_converged;
  if (fit.at_boundary) return Doubt::at_boundary;
  if (role == kOutcome) return Doubt::none;
  const double clip = sample.study().clip;
  for (const Range range : slice.arm) {
    const auto propensity = mean.middleRows(range.begin, range.size).array();
    if ((propensity > clip && propensity < 1 - clip).any()) return Doubt::none;
  }
  return Doubt::all_clipped;
}

RootModels fit_root_models(const Sample& sample,
                           const std::array<GlmFit, 2>& ready) {
  Index width = 0;
  for (const Role role : kRoles) {
    if (sample.study().models[role].design)
      width += sample.matrix(role).width();
  }
  RootModels roots;
  sample.pool().for_each(
      2, static_cast<double>(sample.size() * width * width),
      [&](int i) { roots[i] = fit_root_model(sample, kRoles[i], ready[i]); });
  return roots;
}

}  // namespace causalit
