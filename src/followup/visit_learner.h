// Regressions on what is known at a step: the person's first row, the latest,
// the one before that, and the time.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "followup/visits.h"
#include "learners/training_set.h"

namespace causalit {

// What to learn about some steps. Each vector is by position in `steps`.
struct StepTask {
  Family family = Family::gaussian;
  Rows steps;
  Vector response;
  std::vector<bool> trains;  // The others are only predicted.
  // Whether a person's responses are much alike, and so count for less.
  bool repeats_people = false;
};

class VisitLearner {
 public:
  // `fold` is by person, from 0. The covariates are binned here, once.
  VisitLearner(const Visits& visits, const std::vector<Step>& steps,
               const std::vector<int>& fold, ThreadPool& pool);

  // Each step's mean on its own arm, from models that never saw its person.
  Vector crossfit(const StepTask& task, double progress) const;
  // The same from a ridge regression on `loss_terms` and the period.
  Vector crossfit_terms(const StepTask& task) const;
  // A quick additive fit to all the folds at once.
  Vector sketch(const StepTask& task) const;

 private:
  BinnedTable history(const Rows& steps) const;
  LearningTask learning_task(const StepTask& task) const;

  const Visits& visits_;
  const std::vector<Step>& steps_;
  const std::vector<int>& fold_;
  ThreadPool& pool_;
  BinnedTable baseline_;
  BinnedTable varying_;
};

// The most that one model learns from. It grows with the people, so that the
// models' errors vanish.
Index most_training_steps(const Rows& people);

// Unmarks all but about `most` of the marked positions, evenly and with no
// rhythm that could match that of the visits.
void thin(std::vector<bool>& marked, Index most);

}  // namespace causalit
