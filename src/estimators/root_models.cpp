#include "estimators/root_models.h"

#include "estimators/estimator.h"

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
  if (ready.coefficients.size() == 0) {
    Glm glm(sample.matrix(role), sample.response(role), model.family,
            model.design->by_arm(), sample.pool(), &sample.weights());
    root.fit = glm.fit(sample.all());
    root.information = glm.information();
    if (study.estimator->sensitive_to() == role) root.sandwich = glm.sandwich();
  }
  ByArm mean = ByArm::Zero(sample.size(), 2);
  predict_slice(sample, role, root.fit, sample.all(), mean);
  root.doubt = sample.size() < kRowsPerCoefficient * root.fit.rank
                   ? Doubt::too_few_rows
                   : doubt_about(sample, role, root.fit, sample.all(), mean);
  root.mean.setZero(study.size, 2);
  for (Index i = 0; i < sample.size(); ++i)
    root.mean.row(sample.rows()[i]) = mean.row(i);
  return root;
}

}  // namespace

void predict_slice(const Sample& sample, Role role, const GlmFit& fit,
                   const Slice& slice, ByArm& mean) {
  const Family family = sample.study().models[role].family;
  const ModelMatrix& x = sample.matrix(role);
  const int arms = role == kOutcome ? 2 : 1;
  sample.pool().for_each(2, static_cast<double>(slice.size() * x.width()),
                         [&](int own_arm) {
                           for_each_block(slice.arm[own_arm], [&](Range rows) {
                             for (int arm = 0; arm < arms; ++arm) {
                               predict(x, fit.coefficients, family, arm, rows,
                                       mean.col(arm).data());
                             }
                           });
                         });
}

Doubt doubt_about(const Sample& sample, Role role, const GlmFit& fit,
                  const Slice& slice, const ByArm& mean) {
  if (!fit.converged) return Doubt::not_converged;
  if (fit.at_boundary) return Doubt::at_boundary;
  if (role == kOutcome) return Doubt::none;
  const double clip = sample.study().clip;
  for (const Range range : slice.arm) {
    const auto propensity = part(mean.col(0), range).array();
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
