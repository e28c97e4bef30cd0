#include "followup/crossfit_regression.h"

#include <algorithm>

#include "learners/additive_basis.h"
#include "learners/boosted.h"
#include "learners/ridge.h"
#include "regression/glm.h"

namespace causalit {
namespace {

Rows study_rows(const Regression& regression, Rows positions) {
  for (int& position : positions) position = regression.rows[position];
  return positions;
}

ByArm fit_linear(const Regression& regression, Rows training,
                 const Rows& wanted, ThreadPool& pool) {
  const LearningTask& task = regression.task;
  // Several arms share one set of slopes, as if all rows were controls.
  const auto side_of = [&](int arm) { return task.arms == 2 ? arm : kControl; };
  const auto is_control = [&](int i) {
    return side_of(task.arm[i]) == kControl;
  };
  const Index controls =
      std::stable_partition(training.begin(), training.end(), is_control) -
      training.begin();
  const auto size = static_cast<Index>(training.size());
  const Slice slice{{Range{0, controls}, Range{controls, size - controls}}};
  Vector response(size);
  Vector weight(size);
  for (Index i = 0; i < size; ++i) {
    response[i] = task.response[training[i]];
    weight[i] = task.weight[training[i]];
  }
  const Rows rows = study_rows(regression, training);
  const AdditiveBasis basis(regression.variables, rows, 0, pool);
  RidgeProblem problem{basis.evaluate(rows),
                       {},
                       task.family,
                       task.by_arm && controls > 0 && controls < size,
                       &weight};
  for (const AdditiveBasis::Group& group : basis.groups())
    problem.group_sizes.push_back(static_cast<Index>(group.knots.size()));
  const ByArm coefficients = fit_ridge(problem, response, slice, pool);
  const ModelMatrix x = basis.evaluate(study_rows(regression, wanted));
  ByArm mean(x.height(), task.arms);
  for (int arm = 0; arm < task.arms; ++arm) {
    predict(x, coefficients, task.family, side_of(arm), Range{0, x.height()},
            mean.col(arm).data());
  }
  return mean;
}

}  // namespace

ByArm crossfit_regression(const Regression& regression, ThreadPool& pool) {
  // Beyond this, linear fits take turns so that one basis is in memory.
  constexpr int kMostRowsAtOnce = 50'000;
  const std::vector<int>& fold = regression.fold;
  const auto size = static_cast<int>(fold.size());
  const int folds = *std::max_element(fold.begin(), fold.end()) + 1;
  const BinnedTable table =
      regression.linear
          ? BinnedTable()
          : bin_variables(regression.variables, regression.rows, pool);
  ByArm means = ByArm::Zero(size, regression.task.arms);
  const bool in_turn =
      regression.linear &&
      (regression.task.weight.array() > 0).count() > kMostRowsAtOnce;
  pool.for_each(folds, in_turn ? 0 : kInfinity, [&](int current) {
    Rows training;
    Rows held_out;
    for (int i = 0; i < size; ++i) {
      if (fold[i] == current) {
        held_out.push_back(i);
      } else if (regression.task.weight[i] > 0) {
        training.push_back(i);
      }
    }
    if (held_out.empty() || training.empty()) return;
    const ByArm mean = regression.linear
                           ? fit_linear(regression, training, held_out, pool)
                           : fit_boosted(table, regression.task, training,
                                         held_out, {}, 1.0 / folds, pool);
    for (Index i = 0; i < mean.rows(); ++i)
      means.row(held_out[i]) = mean.row(i);
  });
  return means;
}

}  // namespace causalit
