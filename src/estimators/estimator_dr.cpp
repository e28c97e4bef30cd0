// The doubly robust estimator: the outcome model's prediction plus its weighted
// residual.
#include "estimators/estimator.h"
#include "estimators/tilt.h"

namespace causalit {
namespace {

class DoublyRobust final : public Estimator {
 public:
  void arm_scores(const NodeModels& models, int arm,
                  Vector& scores) const override {
    put_arm_scores(models, TiltWeights(models, Estimand::ate), arm, scores);
  }
};

}  // namespace

std::unique_ptr<Estimator> make_doubly_robust() {
  return std::make_unique<DoublyRobust>();
}

}  // namespace causalit
