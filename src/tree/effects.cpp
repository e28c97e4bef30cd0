// Variances come from stacking the effect's estimating equation on its model's.
// A row's influence on a node's effect has two parts:
//   local    for the node's rows: (score - effect) / n, plus its pull on the
//   node's own fit; shared   for all rows, where the node uses the root's fit:
//   loading' (x * residual).
#include "tree/effects.h"

#include <algorithm>

#include "estimators/estimator.h"

namespace causalit {
namespace {

struct Influence {
  double local_variance = kMissing;
  ByArm loading;  // Empty if there is no shared part.
  ByArm spread;   // The root's meat times the loading.
  ByArm overlap;  // The sum of local influence * x * root residual; empty if
                  // nothing can be shared.
};

// The covariance that two nodes owe to the root's fit.
double shared_covariance(const Influence& a, const Influence& b) {
  const auto inner = [](const ByArm& u, const ByArm& v) {
    return u.size() == 0 || v.size() == 0 ? 0 : u.cwiseProduct(v).sum();
  };
  return inner(a.loading, b.overlap) + inner(b.loading, a.overlap) +
         inner(a.loading, b.spread);
}

Influence influence_of(NodeModels& models, const RootModels& roots,
                       const Vector& scores) {
  const Sample& sample = models.sample();
  const Estimator& estimator = *sample.study().estimator;
  Vector local =
      (scores.array() - scores.mean()) / static_cast<double>(sample.size());
  Influence influence;
  const std::optional<Role> role = estimator.sensitive_to();
  if (role && sample.study().models[*role].design) {
    const ModelMatrix& x = sample.matrix(*role);
    const Vector& response = sample.response(*role);
    const Sandwich sandwich = models.sandwich(*role);
    const ByArm loading =
        sandwich.bread.solve(estimator.effect_gradient(models, scores));
    if (!models.uses_own_fit(*role)) {
      influence.loading = loading;
      influence.spread = sandwich.spread(loading);
    }
    influence.overlap.setZero(x.width(), 2);
    Vector work(sample.size());
    for (const int arm : kArms) {
      const Range range = sample.all().arm[arm];
      const int column = *role == kOutcome ? arm : 0;
      if (models.uses_own_fit(*role)) {
        x.multiply(arm, range, loading.col(arm).data(), work.data());
        part(local, range) +=
            part(work.cwiseProduct(response - models.mean(*role).col(column)),
                 range);
      }
      for (Index i = range.begin; i < range.end(); ++i) {
        work[i] = local[i] *
                  (response[i] - roots[*role].mean(sample.rows()[i], column));
      }
      x.add_transposed(arm, range, work.data(),
                       influence.overlap.col(arm).data());
    }
  }
  influence.local_variance = local.squaredNorm();
  return influence;
}

Matrix covariance_of_leaves(const Tree& tree,
                            const std::vector<NodeEffect>& nodes,
                            const std::vector<Influence>& influences) {
  std::vector<int> leaves;
  for (int node = 0; node < tree.size(); ++node) {
    if (tree.is_leaf(node)) leaves.push_back(node);
  }
  const auto count = static_cast<Index>(leaves.size());
  Matrix covariance(count, count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < count; ++i) {
      covariance(i, j) = i == j ? nodes[leaves[i]].variance
                                : shared_covariance(influences[leaves[i]],
                                                    influences[leaves[j]]);
    }
  }
  return covariance;
}

}  // namespace

TreeEffects estimate_effects(const Tree& tree, const Study& study,
                             const Rows& rows, bool with_details,
                             ThreadPool& pool) {
  const RoutedRows routed(tree, study, rows, pool);
  TreeEffects effects;
  effects.nodes.resize(tree.size());
  if (routed.has_both_arms(0))
    effects.roots =
        fit_root_models(Sample(study, controls_first(study, rows), pool));
  if (with_details) effects.leaf_propensity.setConstant(study.size, kMissing);
  // A model with a coefficient for every row leaves no residual from which to
  // judge its error.
  const bool saturated =
      effects.roots[kOutcome].fit.rank >= static_cast<Index>(rows.size());

  std::vector<Influence> influences(tree.size());
  pool.for_each(
      tree.size(), 200 * static_cast<double>(rows.size()), [&](int node) {
        NodeEffect& effect = effects.nodes[node];
        for (const int arm : kArms) effect.size[arm] = routed.count(node, arm);
        if (!routed.has_both_arms(node)) return;
        const Sample sample(study, routed.rows(node), pool);
        NodeModels models(sample, effects.roots,
                          study.refit != Refit::root && node != 0,
                          fits_of(effects.roots));
        models.fit(sample.all());
        std::array<Vector, 2> scores;
        for (const int arm : kArms) {
          scores[arm].resize(sample.size());
          study.estimator->arm_scores(models, arm, scores[arm]);
          effect.mean[arm] = scores[arm].mean();
        }
        for (const Role role : kRoles)
          effect.fell_back[role] = models.fell_back(role);
        const Influence& influence = influences[node] = influence_of(
            models, effects.roots, scores[kTreated] - scores[kControl]);
        if (!saturated)
          effect.variance =
              std::max(0.0, influence.local_variance +
                                shared_covariance(influence, influence));
        if (with_details && tree.is_leaf(node) &&
            study.models[kPropensity].used()) {
          for (Index i = 0; i < sample.size(); ++i)
            effects.leaf_propensity[sample.rows()[i]] =
                models.mean(kPropensity)(i, 0);
        }
      });
  if (with_details)
    effects.leaf_covariance =
        covariance_of_leaves(tree, effects.nodes, influences);
  return effects;
}

}  // namespace causalit
