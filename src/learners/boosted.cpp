#include "learners/boosted.h"

#include <algorithm>
#include <cmath>

#include "learners/arm_chances.h"
#include "learners/boosted_trees.h"
#include "learners/product_screen.h"
#include "regression/family.h"

namespace causalit {
namespace {

LearningTask task_for(const Study& study, Role role, const Rows& rows) {
  const auto size = static_cast<Index>(rows.size());
  LearningTask task{
      study.models[role].family, Vector(size),     Vector(size), {},
      std::vector<int>(size),    role == kOutcome, study.arms};
  // Codes become the position of a cluster's first row.
  std::vector<int> code_of(study.cluster != nullptr ? study.size + 1 : 0, -1);
  for (Index i = 0; i < size; ++i) {
    const int row = rows[i];
    task.response[i] = role == kOutcome ? study.outcome[row] : study.arm[row];
    task.weight[i] = study.weight_of(row);
    task.arm[i] = study.arm[row];
    if (code_of.empty()) continue;
    int& code = code_of[study.cluster[row]];
    if (code < 0) code = static_cast<int>(i);
    task.cluster.push_back(code);
  }
  return task;
}

}  // namespace

ByArm fit_boosted(const BinnedTable& table, const LearningTask& task,
                  const Rows& training, const Rows& wanted,
                  BoostedLimits limits, double progress, ThreadPool& pool) {
  const TrainingSet set(table, task, training, pool);
  SmoothModel smooth(set, pool);
  smooth.fit();
  pool.report_progress(progress / 2);
  add_products(smooth, limits.products, pool);
  pool.report_progress(progress / 4);
  const BoostedTrees trees(smooth, limits.trees, pool);

  const auto size = static_cast<Index>(wanted.size());
  BinnedTable rows = take_rows(table, wanted);
  rows.emplace_back();
  const std::vector<int> order = fitting_order(task, training);
  ByArm mean(size, task.arms);
  for (int place = 0; place < task.arms; ++place) {
    const int arm = order[place];
    if (place >= set.arms()) {
      mean.col(arm) = mean.col(order.front());
      continue;
    }
    rows.back().bins.assign(size, static_cast<Bin>(place));
    Vector eta = smooth.predict(rows, size);
    trees.add_to(rows, eta);
    inverse_link(task.family, eta, eta);
    mean.col(arm) =
        (set.origin + set.unit * eta.array()).max(set.lowest).min(set.highest);
  }
  pool.report_progress(progress / 4);
  return mean;
}

std::array<ByArm, 2> crossfit_boosted(
    const FoldedRows& folded,
    const std::array<std::optional<BoostedLimits>, 2>& roles,
    ThreadPool& pool) {
  const Study& study = folded.study();
  const Rows& rows = folded.rows();
  const int folds = folded.folds();
  const BinnedTable table = bin_variables(study.variables, rows, pool);

  std::array<ByArm, 2> means;
  std::array<LearningTask, 2> tasks;
  // The outcome's fits are the longer, so they start first.
  std::vector<Role> fitted;
  for (const Role role : {kOutcome, kPropensity}) {
    if (!roles[role]) continue;
    fitted.push_back(role);
    means[role].setConstant(study.size, study.arms, kMissing);
    tasks[role] = task_for(study, role, rows);
  }
  const int fits = folds * static_cast<int>(fitted.size());
  const double share = 1.0 / folded.draws();
  // Draws take turns, so that each row's sum has one order.
  for (int draw = 0; draw < folded.draws(); ++draw) {
    pool.for_each(fits, kInfinity, [&](int fit) {
      const Role role = fitted[fit / folds];
      Rows training;
      Rows held_out;
      for (int i = 0; i < static_cast<int>(rows.size()); ++i)
        (folded.fold_of(rows[i], draw) == fit % folds ? held_out : training)
            .push_back(i);
      if (held_out.empty() || training.empty()) return;
      const auto learn = role == kOutcome ? fit_boosted : fit_chances;
      const ByArm mean = learn(table, tasks[role], training, held_out,
                               *roles[role], share / fits, pool);
      for (Index i = 0; i < mean.rows(); ++i) {
        auto sum = means[role].row(rows[held_out[i]]);
        if (draw == 0) sum.setZero();
        sum += mean.row(i);
      }
    });
  }
  for (const Role role : fitted) means[role] /= folded.draws();
  return means;
}

}  // namespace causalit
