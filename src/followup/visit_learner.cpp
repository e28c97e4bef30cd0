#include "followup/visit_learner.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "followup/crossfit_regression.h"
#include "learners/boosted.h"

namespace causalit {
namespace {

// Each model sees only a part of the rows, and costs something for every bin.
constexpr int kHistoryBins = 96;

Rows positions_up_to(Index size) {
  Rows positions(size);
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

Vector on_own_arm(const ByArm& means, const LearningTask& task,
                  const Rows& positions) {
  Vector own(means.rows());
  for (Index i = 0; i < own.size(); ++i)
    own[i] = means(i, task.arm[positions[i]]);
  return own;
}

// With nothing to learn from, any guess will do: the other model corrects it.
Vector learn_steps(const BinnedTable& table, const LearningTask& task,
                   const Rows& training, const Rows& wanted,
                   BoostedLimits limits, double progress, ThreadPool& pool) {
  if (training.empty() || wanted.empty()) {
    return Vector::Constant(static_cast<Index>(wanted.size()),
                            task.response.mean());
  }
  return on_own_arm(
      fit_boosted(table, task, training, wanted, limits, progress, pool), task,
      wanted);
}

}  // namespace

VisitLearner::VisitLearner(const Visits& visits, const std::vector<Step>& steps,
                           const std::vector<int>& fold, ThreadPool& pool)
    : visits_(visits),
      steps_(steps),
      fold_(fold),
      pool_(pool),
      baseline_(bin_variables(visits.baseline, positions_up_to(visits.people),
                              pool, kHistoryBins)),
      varying_(bin_variables(visits.varying,
                             positions_up_to(visits.first[visits.people]), pool,
                             kHistoryBins)) {}

BinnedTable VisitLearner::history(const Rows& steps) const {
  Rows people;
  std::array<Rows, 2> rows;  // The latest, and the one before.
  std::array<bool, 2> is_later{};
  std::vector<double> times;
  for (const int index : steps) {
    const Step& step = steps_[index];
    const int first = visits_.first[step.person];
    people.push_back(step.person);
    times.push_back(step.time);
    for (const int lag : {0, 1}) {
      rows[lag].push_back(std::max(step.row - lag, first));
      if (step.row - lag > first) is_later[lag] = true;
    }
  }
  BinnedTable table = bin_variables(
      {Variable{times.data()}},
      positions_up_to(static_cast<Index>(times.size())), pool_, kHistoryBins);
  const auto add = [&](const BinnedTable& columns, const Rows& positions) {
    for (const BinnedColumn& column : columns) {
      pool_.checkpoint();
      table.push_back(take_rows(column, positions));
    }
  };
  // Until there are later rows, these would only repeat the first.
  for (const int lag : {0, 1}) {
    if (is_later[lag]) add(varying_, rows[lag]);
  }
  add(baseline_, people);
  return table;
}

LearningTask VisitLearner::learning_task(const StepTask& task) const {
  LearningTask learning;
  learning.family = task.family;
  learning.response = task.response;
  learning.weight.resize(task.response.size());
  learning.by_arm = true;
  learning.arms = visits_.arms;
  const bool is_clustered = task.repeats_people || visits_.cluster != nullptr;
  // Codes become the position of a cluster's first step.
  std::vector<int> code_of(is_clustered ? visits_.people + 1 : 0, -1);
  for (Index i = 0; i < task.response.size(); ++i) {
    const int person = steps_[task.steps[i]].person;
    learning.weight[i] = task.trains[i] ? visits_.weight[person] : 0;
    learning.arm.push_back(visits_.arm[person]);
    if (!is_clustered) continue;
    int& code =
        code_of[visits_.cluster != nullptr ? visits_.cluster[person] : person];
    if (code < 0) code = static_cast<int>(i);
    learning.cluster.push_back(code);
  }
  return learning;
}

Vector VisitLearner::crossfit(const StepTask& task, double progress) const {
  const BinnedTable table = history(task.steps);
  const LearningTask learning = learning_task(task);
  const int folds = *std::max_element(fold_.begin(), fold_.end()) + 1;
  Vector means(task.response.size());
  pool_.for_each(folds, kInfinity, [&](int current) {
    Rows training;
    Rows held_out;
    for (int i = 0; i < means.size(); ++i) {
      if (fold_[steps_[task.steps[i]].person] == current) {
        held_out.push_back(i);
      } else if (task.trains[i]) {
        training.push_back(i);
      }
    }
    const Vector mean = learn_steps(table, learning, training, held_out, {},
                                    progress / folds, pool_);
    for (Index i = 0; i < mean.size(); ++i) means[held_out[i]] = mean[i];
  });
  return means;
}

Vector VisitLearner::sketch(const StepTask& task) const {
  const Rows all = positions_up_to(task.response.size());
  Rows training;
  std::copy_if(all.begin(), all.end(), std::back_inserter(training),
               [&](int i) { return task.trains[i]; });
  return learn_steps(history(task.steps), learning_task(task), training, all,
                     {0, 0}, 0, pool_);
}

Vector VisitLearner::crossfit_terms(const StepTask& task) const {
  const Index size = task.response.size();
  Regression regression;
  regression.rows = positions_up_to(size);
  regression.task = learning_task(task);
  regression.task.by_arm = false;
  regression.task.weight *=
      regression.task.weight.sum() / regression.task.weight.squaredNorm();
  regression.linear = true;

  const std::vector<Variable> terms =
      visits_.loss_terms.value_or(std::vector<Variable>());
  const auto count = static_cast<Index>(terms.size());
  Matrix columns = Matrix::Zero(size, count + 1);
  int periods = 0;
  for (Index i = 0; i < size; ++i) {
    const Step& step = steps_[task.steps[i]];
    for (Index j = 0; j < count; ++j) columns(i, j) = terms[j].values[step.row];
    columns(i, count) = step.period + 1;
    periods = std::max(periods, step.period + 1);
    regression.fold.push_back(fold_[step.person]);
  }
  for (Index j = 0; j < count; ++j)
    regression.variables.push_back({columns.col(j).data()});
  regression.variables.push_back({columns.col(count).data(), periods, false});
  return crossfit_regression(regression, pool_).col(0);
}

Index most_training_steps(const Rows& people) {
  return std::max<Index>(8000, static_cast<Index>(people.size()) / 2);
}

void thin(std::vector<bool>& marked, Index most) {
  constexpr double kGoldenRatio = 0.6180339887498949;
  const auto count = std::count(marked.begin(), marked.end(), true);
  if (count <= most) return;
  const double share = static_cast<double>(most) / static_cast<double>(count);
  double turn = 0;
  for (auto&& mark : marked) {
    if (!mark) continue;
    turn += kGoldenRatio;
    turn -= std::floor(turn);
    mark = turn < share;
  }
}

}  // namespace causalit
