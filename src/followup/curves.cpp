#include "followup/curves.h"

#include <optional>

#include "base/gather.h"
#include "study/clusters.h"

namespace causalit {
namespace {

AdjustedCurve adjusted_curve(const Sample& sample, const SurvivalModel& model,
                             const WeightedGroups& groups, int arm) {
  const Rows& rows = sample.rows();
  const Range own = sample.all().arm[arm];
  const Index size = sample.study().size;
  const Vector target =
      gather(Eigen::Map<const Vector>(groups.target, size), rows);
  const Vector balance =
      part(gather(Eigen::Map<const Vector>(groups.balance, size), rows), own);
  const Index steps = model.times().size();
  AdjustedCurve curve;
  curve.risk = curve.variance = Vector::Constant(steps, kMissing);
  if (own.size == 0) return curve;
  if (groups.keep_influence) {
    curve.rows = rows;
    curve.influence.resize(sample.size(), steps);
  }
  std::optional<Clusters> design;
  if (sample.study().cluster != nullptr) {
    Vector own_weights = Vector::Zero(sample.size());
    part(own_weights, own) = balance;
    curve.freedom = design.emplace(sample).freedom(own_weights);
  }

  PredictedEvents predicted_events(model, rows, arm);
  CompletedEvents completed_events(
      model, Rows(rows.begin() + own.begin, rows.begin() + own.end()), arm);
  Vector predicted = Vector::Zero(sample.size());
  Vector completed = Vector::Zero(own.size);
  Vector influence(sample.size());
  for (Index step = 0; step < steps; ++step) {
    sample.pool().checkpoint();
    predicted += predicted_events.next();
    completed += completed_events.next();
    const auto residual = completed - part(predicted, own);
    const double mean_prediction = target.dot(predicted);
    const double mean_residual = balance.dot(residual);
    influence.array() = target.array() * (predicted.array() - mean_prediction);
    part(influence, own).array() +=
        balance.array() * (residual.array() - mean_residual);
    curve.risk[step] = mean_prediction + mean_residual;
    curve.variance[step] =
        design ? design->variance(influence) : influence.squaredNorm();
    if (groups.keep_influence) curve.influence.col(step) = influence;
  }
  return curve;
}

}  // namespace

std::vector<AdjustedCurve> adjusted_curves(const Study& study,
                                           const SurvivalModel& model,
                                           const WeightedGroups& groups,
                                           ThreadPool& pool) {
  const int arms = model.timeline().follow_up().arms;
  std::vector<Rows> members(groups.count);
  for (const int row : model.timeline().rows())
    members[groups.group[row]].push_back(row);
  std::vector<AdjustedCurve> curves(members.size() * arms);
  const auto count = static_cast<int>(curves.size());
  pool.for_each(count, kInfinity, [&](int i) {
    // Within each arm, the rows stay in the timeline's order.
    const Sample sample(study, controls_first(study, members[i / arms]), pool);
    curves[i] = adjusted_curve(sample, model, groups, i % arms);
    pool.report_progress(1.0 / count);
  });
  return curves;
}

}  // namespace causalit
