#include "learners/crossfit.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "learners/additive_basis.h"
#include "learners/ridge.h"
#include "regression/glm.h"
#include "study/sample.h"

namespace causalit {
namespace {

struct FoldFit {
  ByArm coefficients;
  ModelMatrix held_out;
  bool doubtful;
};

FoldFit fit_glm(const Sample& training, Role role, const Rows& held_out) {
  const Model& model = training.study().models[role];
  Glm glm(training.matrix(role), training.response(role), model.family,
          model.design->by_arm(), training.pool());
  const GlmFit& fit = glm.fit(training.all());
  return {fit.coefficients, model.design->gather(held_out, training.pool()),
          !fit.converged || fit.at_boundary};
}

FoldFit fit_additive(const Sample& training, Role role, const Rows& held_out,
                     int most_knots) {
  const AdditiveBasis basis(training.study().variables, training.rows(),
                            most_knots, training.pool());
  RidgeProblem problem{basis.evaluate(training.rows()),
                       {},
                       training.study().models[role].family,
                       role == kOutcome};
  for (const AdditiveBasis::Group& group : basis.groups()) {
    problem.group_sizes.push_back(static_cast<Index>(group.knots.size()));
  }
  return {fit_ridge(problem, training.response(role), training.all(),
                    training.pool()),
          basis.evaluate(held_out), false};
}

}  // namespace

CrossFitted crossfit(const Study& study, Role role, const Rows& rows,
                     const std::vector<int>& fold, int most_knots,
                     ThreadPool& pool) {
  // Beyond this, folds take turns so that one basis is in memory at a time.
  constexpr std::size_t kMostRowsAtOnce = 100'000;
  const Model& model = study.models[role];
  ByArm mean = ByArm::Constant(study.size, 2, kMissing);
  std::atomic<bool> doubtful{false};
  int folds = 0;
  for (const int row : rows) folds = std::max(folds, fold[row] + 1);
  pool.for_each(
      folds, rows.size() > kMostRowsAtOnce ? 0 : kInfinity, [&](int current) {
        Rows training;
        Rows held_out;
        for (const int row : rows)
          (fold[row] == current ? held_out : training).push_back(row);
        if (held_out.empty() || training.empty()) return;
        const Sample sample(study, controls_first(study, std::move(training)),
                            pool);
        const FoldFit fit =
            model.design ? fit_glm(sample, role, held_out)
                         : fit_additive(sample, role, held_out, most_knots);
        if (fit.doubtful) doubtful = true;
        Vector predicted(fit.held_out.height());
        for (const int arm : kArms) {
          predict(fit.held_out, fit.coefficients, model.family, arm,
                  Range{0, predicted.size()}, predicted.data());
          for (Index i = 0; i < predicted.size(); ++i)
            mean(held_out[i], arm) = predicted[i];
        }
        pool.report_progress(1.0 / folds);
      });
  return {std::move(mean), doubtful};
}

}  // namespace causalit
