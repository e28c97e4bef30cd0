#include "tree/comparison.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace causalit {

Comparison::Comparison(const Study& whole, ArmPair pair, const Rows& building,
                       ThreadPool& pool)
    : arms(pair), study(whole), whole_arm_(whole.arm) {
  if (whole.arms > 2) {
    arm_.resize(whole.size);
    std::transform(
        whole.arm, whole.arm + whole.size, arm_.begin(),
        [&](int arm) { return arm == pair.arm ? kTreated : kControl; });
    study.arm = arm_.data();
    study.arms = 2;
    study.contrast = ArmPair();
    study.target_arm = whole.target_arm == pair.arm ? kTreated : kControl;
    // One arm's population is not among another pair's rows.
    if (whole.estimand == Estimand::one_arm) study.estimand = Estimand::ato;
    narrow_models();
  }
  rows = own_rows(building);
  roots = fit_root_models(Sample(study, rows, pool));
}

Rows Comparison::own_rows(const Rows& among) const {
  Rows own;
  own.reserve(among.size());
  for (const int arm : {arms.versus, arms.arm}) {
    std::copy_if(among.begin(), among.end(), std::back_inserter(own),
                 [&](int row) { return whole_arm_[row] == arm; });
  }
  return own;
}

void Comparison::narrow_models() {
  for (const Role role : kRoles) {
    Model& model = study.models[role];
    if (model.design) model.design = model.design->for_pair(arms);
    if (!model.predictions) continue;
    ByArm& own = predictions_[role];
    own.resize(study.size, 2);
    own << model.predictions->col(arms.versus),
        model.predictions->col(arms.arm);
    if (role == kPropensity) {
      const Eigen::ArrayXd either = own.rowwise().sum();
      own.col(kTreated) =
          (either > 0).select(own.col(kTreated).array() / either, 0.5);
      own.col(kControl) = 1 - own.col(kTreated).array();
    }
    model.predictions.emplace(own.data(), study.size, 2);
  }
}

Comparisons comparisons_of(const Study& study, const Rows& building,
                           ThreadPool& pool) {
  std::vector<int> order = {kControl, kTreated};
  if (study.arms > 2) {
    order.clear();
    for (const int row : building) {
      if (std::find(order.begin(), order.end(), study.arm[row]) == order.end())
        order.push_back(study.arm[row]);
    }
  }
  Comparisons comparisons;
  for (std::size_t second = 1; second < order.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      pool.checkpoint();
      comparisons.emplace_back(study, ArmPair{order[second], order[first]},
                               building, pool);
    }
  }
  return comparisons;
}

}  // namespace causalit
