#include "learners/arm_chances.h"

#include <algorithm>
#include <cmath>
#include <deque>

#include "learners/boosted_trees.h"
#include "learners/product_screen.h"

namespace causalit {
namespace {

LearningTask against_the_rest(LearningTask task, int arm) {
  for (Index i = 0; i < task.response.size(); ++i)
    task.response[i] = task.arm[i] == arm ? 1 : 0;
  return task;
}

// One arm's part of the multinomial model. Its chance is in proportion to its
// `odds`, which start at the arm's share.
struct ArmModel {
  ArmModel(const BinnedTable& table, const LearningTask& task, int which,
           const Rows& training, ThreadPool& pool)
      : arm(which),
        set(table, against_the_rest(task, which), training, pool),
        smooth(set, pool),
        rest(1 - set.weight.dot(set.response) / set.weight.sum()),
        offset(Vector::Zero(set.size())) {
    record(smooth.working().eta());
  }

  void record(const Vector& eta) { odds = rest * (eta - offset).array().exp(); }

  void catch_up(const std::deque<ArmModel>& models) {
    Vector latest = Vector::Zero(set.size());
    for (const ArmModel& other : models) {
      if (other.arm != arm) latest += other.odds;
    }
    latest = (rest / latest.array()).log();
    smooth.add_offset(latest - offset);
    offset = latest;
  }

  int arm;
  TrainingSet set;
  SmoothModel smooth;
  double rest;  // The other arms' share of the rows.
  Vector offset;
  Vector odds;
  bool settled = false;
};

void fit_additive_parts(std::deque<ArmModel>& models) {
  const auto is_settled = [](const ArmModel& model) { return model.settled; };
  for (int done = 0; !std::all_of(models.begin(), models.end(), is_settled);
       ++done) {
    for (ArmModel& model : models) {
      if (model.settled) continue;
      model.catch_up(models);
      model.settled = model.smooth.advance(done);
      model.record(model.smooth.working().eta());
    }
  }
}

}  // namespace

ByArm fit_chances(const BinnedTable& table, const LearningTask& task,
                  const Rows& training, const Rows& wanted,
                  BoostedLimits limits, double progress, ThreadPool& pool) {
  if (task.arms == 2) {
    ByArm chances =
        fit_boosted(table, task, training, wanted, limits, progress, pool);
    chances.col(0) = 1 - chances.col(1).array();
    return chances;
  }
  // A model refers to its own training set, so it must stay where it is built.
  std::deque<ArmModel> models;
  for (const int arm : fitting_order(task, training))
    models.emplace_back(table, task, arm, training, pool);
  fit_additive_parts(models);
  pool.report_progress(progress / 2);
  for (ArmModel& model : models) {
    model.catch_up(models);
    add_products(model.smooth, limits.products, pool);
    model.record(model.smooth.working().eta());
  }

  const BinnedTable rows = take_rows(table, wanted);
  const auto size = static_cast<Index>(wanted.size());
  ByArm chances(size, task.arms);
  Vector total = Vector::Zero(size);
  for (ArmModel& model : models) {
    model.catch_up(models);
    const BoostedTrees trees(model.smooth, limits.trees, pool);
    model.record(trees.training_eta());
    Vector eta = model.smooth.predict(rows, size);
    trees.add_to(rows, eta);
    chances.col(model.arm) = model.rest * eta.array().exp();
    total += chances.col(model.arm);
  }
  // As with two arms, a chance has a floor of its arm's share over the rows.
  Vector floored = Vector::Zero(size);
  for (const ArmModel& model : models) {
    auto chance = chances.col(model.arm);
    chance = chance.cwiseQuotient(total).cwiseMax(model.set.lowest);
    floored += chance;
  }
  pool.report_progress(progress / 2);
  return chances.array().colwise() / floored.array();
}

}  // namespace causalit
