// What an estimator of the treatment effect must provide. To add one, write a
// subclass and name it in make_estimator().
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "estimators/node_models.h"
#include "estimators/split_scorer.h"

namespace causalit {

// Every method works on models.slice(), with vectors that run over the whole
// sample. The defaults suit scores whose variance does not depend on how the
// models were estimated.
class Estimator {
 public:
  virtual ~Estimator() = default;

  // Each row's score for the mean outcome under `arm`. The score for the effect
  // is the difference.
  virtual void arm_scores(const NodeModels& models, int arm,
                          Vector& scores) const = 0;

  // Scores splits of the node when both children share its models.
  virtual std::unique_ptr<SplitScorer> scorer(NodeModels& models,
                                              const Vector& scores) const;

  // One child's share of Var(T) when it has models of its own.
  virtual double child_variance(NodeModels& models, const Vector& scores) const;

  // The model whose estimation error the effect's standard error must include,
  // if any ...
  virtual std::optional<Role> sensitive_to() const { return std::nullopt; }
  // ... and the gradient of the effect in that model's coefficients. `scores`
  // is the part of the effect's scores that is weighted.
  virtual ByArm effect_gradient(const NodeModels& models,
                                const Vector& scores) const;

  Vector effect_scores(const NodeModels& models) const;
};

// G with W as the variance.
std::unique_ptr<SplitScorer> mean_difference_scorer(const Vector& scores,
                                                    double negligible);

std::unique_ptr<Estimator> make_doubly_robust();
std::unique_ptr<Estimator> make_inverse_weighting();
std::unique_ptr<Estimator> make_g_formula();
std::unique_ptr<Estimator> make_estimator(const std::string& name);

}  // namespace causalit
