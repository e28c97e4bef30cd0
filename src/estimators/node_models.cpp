#include "estimators/node_models.h"

#include <algorithm>
#include <utility>

#include "base/huge_pages.h"
#include "regression/multinomial.h"

namespace causalit {
namespace {

// Exact where every term interacts with the treatment, and otherwise an even
// division of those that the arms have in common.
double coefficients_per_arm(const GlmFit& fit) {
  return static_cast<double>(fit.rank) /
         static_cast<double>(fit.coefficients.cols());
}

}  // namespace

NodeModels::NodeModels(const Sample& sample, const RootModels& roots,
                       bool refit, Fits near)
    : sample_(sample), roots_(roots), refit_(refit), fits_(std::move(near)) {
  for (const Role role : kRoles) {
    if (sample.study().models[role].used())
      mean_[role] = large_dense<ByArm>(sample.size(), sample.study().arms);
  }
  propensity_ =
      large_vector(sample.study().arms == 2 ? mean_[kPropensity].rows() : 0);
}

bool NodeModels::has_rows_for(Role role) const {
  if (!refits(role)) return false;
  if (rule_ == Rule::none) return true;
  return slice_.size() >= kRowsPerCoefficient * roots_[role].fit.rank &&
         (rule_ == Rule::usual || has_rows_in_each_arm(role));
}

bool NodeModels::has_rows_in_each_arm(Role role) const {
  constexpr double kRowsToReport = 10;
  const GlmFit& root = roots_[role].fit;
  const double needed =
      kRowsToReport * (role == kOutcome ? coefficients_per_arm(root)
                                        : static_cast<double>(root.rank));
  return std::all_of(slice_.arm.begin(), slice_.arm.end(), [&](Range range) {
    const auto size = static_cast<double>(range.size);
    if (role == kPropensity ||
        sample_.study().models[kOutcome].family == Family::gaussian)
      return size >= needed;
    const auto events = static_cast<double>(
        (part(sample_.response(kOutcome), range).array() > 0).count());
    return events >= needed &&
           (!sample_.study().is_risk || size - events >= needed);
  });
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

GlmFit NodeModels::own_fit(Role role) {
  if (is_multinomial(sample_.study(), role))
    return fit_multinomial(sample_.matrix(role), slice_, sample_.weights(),
                           sample_.pool());
  if (!glms_[role]) {
    const Model& model = sample_.study().models[role];
    glms_[role].emplace(sample_.matrix(role), sample_.response(role),
                        model.family, model.design->by_arm(), sample_.pool(),
                        &sample_.weights());
  }
  return glms_[role]->fit(slice_, fits_[role]);
}

void NodeModels::fit_one(Role role) {
  const Study& study = sample_.study();
  const Model& model = study.models[role];
  if (!model.used()) return;
  own_[role] = false;
  sandwiches_[role].reset();
  if (has_rows_for(role)) {
    fits_[role] = own_fit(role);
    predict_slice(sample_, role, fits_[role], slice_, mean_[role]);
    own_[role] = rule_ == Rule::none
                     ? fits_[role].coefficients.allFinite()
                     : doubt_about(sample_, role, fits_[role], slice_,
                                   mean_[role]) == Doubt::none;
  }
  for (const Range range : slice_.arm) {
    if (!own_[role]) {
      for (int arm = 0; arm < study.arms; ++arm) {
        for (Index i = range.begin; i < range.end(); ++i) {
          mean_[role](i, arm) = roots_[role].mean(sample_.rows()[i], arm);
        }
      }
    }
    if (role == kPropensity && study.arms == 2) {
      part(propensity_, range) = part(mean_[role].col(kTreated), range)
                                     .array()
                                     .max(study.clip)
                                     .min(1 - study.clip);
    }
  }
}

const Sandwich& NodeModels::sandwich(Role role) {
  if (!own_[role]) return *roots_[role].sandwich;
  if (!sandwiches_[role]) sandwiches_[role] = glms_[role]->sandwich();
  return *sandwiches_[role];
}

const NormalEquations& NodeModels::information(Role role) const {
  return own_[role] ? glms_[role]->information() : roots_[role].information;
}

double NodeModels::rows_per_coefficient(int arm) const {
  const bool own = own_[kOutcome];
  return static_cast<double>(
             (own ? slice_ : roots_[kOutcome].rows).arm[arm].size) /
         coefficients_per_arm(own ? fits_[kOutcome] : roots_[kOutcome].fit);
}

double NodeModels::limit_outcomes(double lowest, double highest) {
  ByArm& predicted = mean_[kOutcome];
  const auto limited = predicted.cwiseMax(lowest).cwiseMin(highest);
  const ArmPair contrast = sample_.study().contrast;
  const Eigen::RowVectorXd distances =
      (predicted - limited).cwiseAbs().colwise().mean();
  const double moved = distances[contrast.arm] + distances[contrast.versus];
  predicted = limited;
  return moved;
}

}  // namespace causalit
