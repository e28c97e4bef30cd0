#include "followup/sequential.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "followup/sequential_regression.h"

namespace causalit {
namespace {

// Of those who stayed, this many for each loss say nearly all that they can.
constexpr Index kStayersPerLoss = 5;

// The sampling weights of one arm, perhaps in one period.
struct Tally {
  double lost = 0;
  double stayed = 0;
  double odds = 0;  // Of being lost, summed over those who stayed.
};

}  // namespace

SequentialModel::SequentialModel(const Visits& visits, Rows people,
                                 std::vector<int> fold, double weight_limit,
                                 ThreadPool& pool)
    : visits_(visits),
      people_(std::move(people)),
      fold_(std::move(fold)),
      steps_(list_steps(visits, people_)),
      learner_(visits, steps_, fold_, pool),
      weight_limit_(weight_limit),
      inverse_chance_(steps_.size()) {
  for (const Loss loss : kLosses) fit_chances(loss);
  limit_weights();
}

// One model serves all periods. Its odds are then scaled in each period and
// arm, so that those who stayed stand for exactly those who were there.
void SequentialModel::fit_chances(Loss loss) {
  StepTask task;
  task.family = Family::binomial;
  std::vector<bool> lost;
  int periods = 0;
  for (int i = 0; i < static_cast<int>(steps_.size()); ++i) {
    if (steps_[i].loss != loss) continue;
    task.steps.push_back(i);
    lost.push_back(!steps_[i].stayed);
    task.trains.push_back(steps_[i].stayed);
    periods = std::max(periods, steps_[i].period + 1);
  }
  const auto size = static_cast<Index>(lost.size());
  if (size == 0) return;
  const Index most = most_training_steps(people_);
  thin(lost, most);
  thin(task.trains,
       std::clamp(kStayersPerLoss * std::count(lost.begin(), lost.end(), true),
                  most / 4, 2 * most));
  task.response.resize(size);
  for (Index i = 0; i < size; ++i) {
    task.response[i] = steps_[task.steps[i]].stayed ? 0 : 1;
    if (lost[i]) task.trains[i] = true;
  }

  const Eigen::ArrayXd risk =
      (visits_.loss_terms
           ? learner_.crossfit_terms(task)
           : learner_.crossfit(task, (1 - kProgressOfOutcomes) / 2))
          .array()
          .max(1e-6)
          .min(1 - 1e-3);
  const Eigen::ArrayXd odds = risk / (1 - risk);
  std::vector<Tally> tallies(static_cast<std::size_t>(periods) * visits_.arms);
  const auto tally_of = [&](const Step& step) -> Tally& {
    return tallies[step.period * visits_.arms + visits_.arm[step.person]];
  };
  for (Index i = 0; i < size; ++i) {
    const Step& step = steps_[task.steps[i]];
    Tally& tally = tally_of(step);
    const double weight = visits_.weight[step.person];
    (step.stayed ? tally.stayed : tally.lost) += weight;
    if (step.stayed) tally.odds += weight * odds[i];
  }
  for (Index i = 0; i < size; ++i) {
    const int index = task.steps[i];
    const Tally& tally = tally_of(steps_[index]);
    inverse_chance_[index] =
        tally.stayed > 0 ? 1 + odds[i] * tally.lost / tally.odds : kInfinity;
  }
}

void SequentialModel::limit_weights() {
  constexpr double kRoomAboveUsual = 4;
  chance_ = Vector::Zero(visits_.people);
  std::vector<Tally> arms(visits_.arms);
  for (const int person : people_) {
    chance_[person] = 1;
    Tally& arm = arms[visits_.arm[person]];
    (std::isnan(visits_.outcome[person]) ? arm.lost : arm.stayed) +=
        visits_.weight[person];
  }
  double weight = 1;
  for (Index i = 0; i < inverse_chance_.size(); ++i) {
    const int person = steps_[i].person;
    if (i == 0 || person != steps_[i - 1].person) weight = 1;
    chance_[person] /= inverse_chance_[i];
    const Tally& arm = arms[visits_.arm[person]];
    const double usual = arm.stayed > 0 ? 1 + arm.lost / arm.stayed : 1;
    const double most = std::max(weight_limit_, kRoomAboveUsual * usual);
    inverse_chance_[i] = std::min(inverse_chance_[i], most / weight);
    weight *= inverse_chance_[i];
  }
}

Vector SequentialModel::pseudo_outcomes() const {
  const Vector expected =
      expected_outcomes(visits_, people_, steps_, learner_, inverse_chance_);
  Vector outcome = known_outcomes(visits_, people_);
  for (Index i = expected.size() - 1; i >= 0; --i)
    step_back(steps_[i], expected[i], inverse_chance_[i], outcome);
  return outcome;
}

Matrix SequentialModel::weights_at(const std::vector<double>& times) const {
  const auto count = static_cast<Index>(times.size());
  Matrix weights = Matrix::Zero(visits_.people, count);
  for (const int person : people_) weights.row(person).setOnes();
  for (Index i = 0; i < inverse_chance_.size(); ++i) {
    const Step& step = steps_[i];
    if (!step.stayed) continue;
    // Without a time to an event, dropping out shows only at the next visit.
    const auto from =
        step.loss == kDropout && !visits_.is_timed
            ? std::upper_bound(times.begin(), times.end(), step.time)
            : std::lower_bound(times.begin(), times.end(), step.time);
    if (from != times.end())
      weights(step.person, from - times.begin()) *= inverse_chance_[i];
  }
  for (Index j = 1; j < count; ++j)
    weights.col(j).array() *= weights.col(j - 1).array();
  return weights;
}

}  // namespace causalit
