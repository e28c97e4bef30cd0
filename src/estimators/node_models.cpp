#include "estimators/node_models.h"

#include <utility>

#include "base/huge_pages.h"

namespace causalit {

NodeModels::NodeModels(const Sample& sample, const RootModels& roots,
                       bool refit, Fits near)
    : sample_(sample), roots_(roots), refit_(refit), fits_(std::move(near)) {
  for (const Role role : kRoles) {
    if (sample.study().models[role].used())
      mean_[role] = large_dense<ByArm>(sample.size(), 2);
  }
  propensity_ = large_vector(mean_[kPropensity].rows());
}

bool NodeModels::has_rows_for(Role role) const {
  return refits(role) &&
         slice_.size() >= kRowsPerCoefficient * roots_[role].fit.rank;
}

void NodeModels::fit(const Slice& slice) {
  slice_ = slice;
  Index width = 1;
  for (const Role role : kRoles) {
    if (has_rows_for(role)) width += sample_.matrix(role).width();
  }
  // Each model is a task only where both are large: a sweep calls this once per
  // cut.
  sample_.pool().for_each(
      2, static_cast<double>(slice.size() * (width * width + 16)) / 4,
      [&](int i) { fit_one(kRoles[i]); });
}

void NodeModels::fit_one(Role role) {
  const Study& study = sample_.study();
  const Model& model = study.models[role];
  if (!model.used()) return;
  own_[role] = false;
  if (has_rows_for(role)) {
    if (!glms_[role]) {
      glms_[role].emplace(sample_.matrix(role), sample_.response(role),
                          model.family, model.design->by_arm(), sample_.pool(),
                          &sample_.weights());
    }
    fits_[role] = glms_[role]->fit(slice_, fits_[role]);
    predict_slice(sample_, role, fits_[role], slice_, mean_[role]);
    own_[role] = doubt_about(sample_, role, fits_[role], slice_, mean_[role]) ==
                 Doubt::none;
  }
  for (const Range range : slice_.arm) {
    if (!own_[role]) {
      for (int arm = 0; arm < (role == kOutcome ? 2 : 1); ++arm) {
        for (Index i = range.begin; i < range.end(); ++i) {
          mean_[role](i, arm) = roots_[role].mean(sample_.rows()[i], arm);
        }
      }
    }
    if (role == kPropensity) {
      part(propensity_, range) = part(mean_[role].col(0), range)
                                     .array()
                                     .max(study.clip)
                                     .min(1 - study.clip);
    }
  }
}

Sandwich NodeModels::sandwich(Role role) {
  return own_[role] ? glms_[role]->sandwich() : *roots_[role].sandwich;
}

}  // namespace causalit
