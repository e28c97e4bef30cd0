// The doubly robust estimator: the outcome model's prediction plus its weighted
// residual.
#include "estimators/estimator.h"

namespace causalit {
namespace {

class DoublyRobust final : public Estimator {
 public:
  void arm_scores(const NodeModels& models, int arm,
                  Vector& scores) const override {
    const auto predicted = models.mean(kOutcome).col(arm);
    for (const Range range : models.slice().arm)
      part(scores, range) = part(predicted, range);
    const Range own = models.slice().arm[arm];
    const auto residual =
        part(models.sample().response(kOutcome), own) - part(predicted, own);
    part(scores, own).array() += residual.array() / models.chance_of(arm, own);
  }
};

}  // namespace

std::unique_ptr<Estimator> make_doubly_robust() {
  return std::make_unique<DoublyRobust>();
}

}  // namespace causalit
