#include "ensemble/members.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ensemble/averaged_trees.h"
#include "ensemble/curve_sum.h"

namespace causalit::ensemble {
namespace {

// Beyond these, more rows in a tree cost time and add little.
constexpr int kMostDeepRows = 20'000;
constexpr int kMostTestedRows = 50'000;

TreePlan deep_plan(const CodedTable& table, int trees) {
  TreePlan plan;
  plan.trees = trees;
  plan.rows = std::min((table.size + 1) / 2, kMostDeepRows);
  plan.columns = std::min(table.width(), 2 + table.width() / 3);
  plan.leaf_rows = std::max(5.0, 0.4 * std::sqrt(plan.rows));
  plan.shrinking_rows = plan.leaf_rows;
  return plan;
}

TreePlan tested_plan(const CodedTable& table, int trees) {
  TreePlan plan;
  plan.trees = trees;
  plan.rows = std::min(table.size - table.size / 4, kMostTestedRows);
  plan.columns = table.width();
  plan.leaf_rows = std::max(15.0, plan.rows / 200.0);
  plan.alpha = 0.1;
  return plan;
}

}  // namespace

Learnt fit_members(const EffectProblem& problem, const Lesson& lesson,
                   int trees, ThreadPool& pool) {
  const ScoredRows rows(problem.table, problem.scores, lesson.learning);
  std::vector<EffectModel> members(kMembers);
  for (EffectModel& member : members) member.constant = rows.effect;
  if (rows.total > 0 && rows.table.width() > 0) {
    CurveSum lines(rows, problem.axes, pool);
    lines.fit_lines();
    members[kLines] = lines.model();
    CurveSum curves(rows, problem.axes, pool);
    curves.fit_curves();
    members[kCurves] = curves.model();
    const auto add_trees = [&](Member member, const TreePlan& plan) {
      members[member].add(
          average_trees(rows, rows.residual, plan, lesson.seed + member, pool),
          1);
    };
    add_trees(kTestedTrees, tested_plan(rows.table, 1 + trees / 4));
    add_trees(kDeepTrees, deep_plan(rows.table, trees));
  }
  const auto count = static_cast<int>(lesson.wanted.size());
  Values predictions(lesson.wanted.size() * kMembers);
  for (std::size_t member = 0; member < kMembers; ++member) {
    pool.checkpoint();
    members[member].predict(problem.table, lesson.wanted.data(), count,
                            predictions.data() + member * count);
  }
  return {std::move(members), std::move(predictions)};
}

EffectModel imitate(const EffectProblem& problem, const Lesson& lesson,
                    ThreadPool& pool) {
  const ScoredRows rows(problem.table, problem.scores, lesson.learning);
  CurveSum curves(rows, problem.axes, pool);
  if (rows.table.width() == 0) return curves.model();
  curves.fit_curves();
  EffectModel model = curves.model();
  // Boosting takes up what the curves leave.
  constexpr int kStages = 6;
  Values residual = curves.residual();
  std::vector<int> all(residual.size());
  std::iota(all.begin(), all.end(), 0);
  for (int stage = 0; stage < kStages; ++stage) {
    const EffectModel trees = average_trees(
        rows, residual, tested_plan(rows.table, 2), lesson.seed + stage, pool);
    if (trees.nodes.size() == trees.roots.size()) break;
    Values fitted(all.size());
    trees.predict(rows.table, all.data(), rows.table.size, fitted.data());
    for (const int i : all) residual[i] -= rows.v[i] * fitted[i];
    model.add(trees, 1);
  }
  return model;
}

}  // namespace causalit::ensemble
