// The members of an ensemble, each fitted to several sets of folds.
#pragma once

#include <cstdint>
#include <vector>

#include "base/thread_pool.h"
#include "ensemble/axis.h"
#include "ensemble/effect_model.h"

namespace causalit::ensemble {

enum Member : std::uint8_t {
  kOverall,
  kLines,
  kCurves,
  kTestedTrees,
  kDeepTrees,
  kMembers
};

struct EffectProblem {
  CodedTable table;
  std::vector<Axis> axes;
  Scores scores;
};

// Rows to learn from, and rows to predict.
struct Lesson {
  std::vector<int> learning;
  std::vector<int> wanted;
  std::uint32_t seed = 0;
};

struct Learnt {
  std::vector<EffectModel> members;
  Values predictions;  // The wanted rows by the members.
};

// It runs on the calling thread. `trees` is the number of deep trees.
Learnt fit_members(const EffectProblem& problem, const Lesson& lesson,
                   int trees, ThreadPool& pool);

// A stored form for scores that are another model's predictions, with no noise
// but what the table's columns cannot explain.
EffectModel imitate(const EffectProblem& problem, const Lesson& lesson,
                    ThreadPool& pool);

}  // namespace causalit::ensemble
