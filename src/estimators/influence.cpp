#include "estimators/influence.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "estimators/estimator.h"

namespace causalit {
namespace {

// The residuals' sums lose a degree of freedom to the node's mean, or one to
// each arm's if the arms have no cluster in common.
double few_clusters_factor(const Clusters& clusters, const Sample& sample) {
  const Slice& rows = sample.all();
  const ArmPair contrast = sample.study().contrast;
  const Vector ones = Vector::Ones(rows.size());
  const bool mixed = clusters.sums(ones, rows.arm[contrast.versus])
                         .dot(clusters.sums(ones, rows.arm[contrast.arm])) > 0;
  const auto count = static_cast<double>(clusters.count());
  return count / std::max(1.0, count - (mixed ? 1 : 2));
}

}  // namespace

Influence::Influence(NodeModels& models, const RootModels& roots,
                     const std::array<ArmMean, 2>& arms,
                     const std::array<double, 2>& slopes,
                     const Clusters* clusters) {
  const Study& study = models.sample().study();
  Vector local = slopes[kControl] * arms[kControl].influence() +
                 slopes[kTreated] * arms[kTreated].influence();
  by_row = local;
  by_treatment = slopes[kControl] * arms[kControl].weighted_residuals() +
                 slopes[kTreated] * arms[kTreated].weighted_residuals();
  const std::optional<Role> role = study.estimator->sensitive_to();
  if (role && study.models[*role].design) {
    add_model(models, roots,
              static_cast<double>(local.size()) *
                  (arms[kTreated].weighted_residuals() -
                   arms[kControl].weighted_residuals()),
              local);
  }
  if (clusters == nullptr) {
    local_variance_ = local.squaredNorm();
    return;
  }
  Clusters design = *clusters;
  design.set_plain_factor(few_clusters_factor(design, models.sample()));
  local_variance_ = design.variance(local);
  totals_ = DesignTotals(design.terms(), local);
}

void Influence::add_model(NodeModels& models, const RootModels& roots,
                          const Vector& weighted_residuals, Vector& local) {
  const Sample& sample = models.sample();
  const Estimator& estimator = *sample.study().estimator;
  const Role role = estimator.sensitive_to().value_or(kOutcome);
  const ModelMatrix& x = sample.matrix(role);
  const Vector& response = sample.response(role);
  const Sandwich& sandwich = models.sandwich(role);
  const ByArm loading = sandwich.bread.solve(
      estimator.effect_gradient(models, weighted_residuals));
  if (!models.uses_own_fit(role)) {
    loading_ = loading;
    spread_ = sandwich.spread(loading);
  }
  overlap_.setZero(x.width(), 2);
  Vector work(sample.size());
  for (const int arm : kArms) {
    const Range range = sample.all().arm[arm];
    const int column = role == kOutcome ? arm : kTreated;
    x.multiply(arm, range, loading.col(arm).data(), work.data());
    part(by_row, range) += part(
        work.cwiseProduct(response - models.mean(role).col(column)), range);
    if (models.uses_own_fit(role)) part(local, range) = part(by_row, range);
    for (Index i = range.begin; i < range.end(); ++i)
      work[i] =
          local[i] * (response[i] - roots[role].mean(sample.rows()[i], column));
    x.add_transposed(arm, range, work.data(), overlap_.col(arm).data());
  }
}

// The covariance that two nodes owe to the root's fit.
double Influence::shared_covariance(const Influence& other) const {
  const auto inner = [](const ByArm& u, const ByArm& v) {
    return u.size() == 0 || v.size() == 0 ? 0 : u.cwiseProduct(v).sum();
  };
  return inner(loading_, other.overlap_) + inner(other.loading_, overlap_) +
         inner(loading_, other.spread_);
}

double Influence::variance() const {
  return std::max(0.0, local_variance_ + shared_covariance(*this));
}

double Influence::covariance(const Influence& other) const {
  return shared_covariance(other) + totals_.covariance(other.totals_);
}

}  // namespace causalit
