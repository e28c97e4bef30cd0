#include "followup/sequential.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace causalit {
namespace {

// Neighbouring periods share their regression where they are many, or where one
// has few steps.
constexpr int kOutcomeBlocks = 6;
constexpr int kLeastBlock = 400;
// Of those who stayed, this many for each loss say nearly all that they can.
constexpr Index kStayersPerLoss = 5;
constexpr double kProgressOfChances = 0.3;

// It grows with the people, so that the models' errors vanish.
Index most_training_steps(const Rows& people) {
  return std::max<Index>(8000, static_cast<Index>(people.size()) / 2);
}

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
      inverse_chance_(steps_.size()) {
  for (const Loss loss : kLosses) fit_chances(loss);
  limit_weights(weight_limit);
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
      (visits_.loss_terms ? learner_.crossfit_terms(task)
                          : learner_.crossfit(task, kProgressOfChances / 2))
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

void SequentialModel::limit_weights(double limit) {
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
    const double most = std::max(limit, kRoomAboveUsual * usual);
    inverse_chance_[i] = std::min(inverse_chance_[i], most / weight);
    weight *= inverse_chance_[i];
  }
}

// The latest block comes first. A person's steps never go back to an earlier
// block, though the last may have been moved to the middle of its period.
std::vector<Rows> SequentialModel::blocks_in_time() const {
  std::vector<double> times(steps_.size());
  std::transform(steps_.begin(), steps_.end(), times.begin(),
                 [](const Step& step) { return step.time; });
  const Periods periods(std::move(times), kOutcomeBlocks, kOutcomeBlocks - 1);
  std::vector<int> sizes(periods.size());
  for (const Step& step : steps_) ++sizes[periods.of(step.time)];
  std::vector<int> block_of;
  int count = 0;
  int gathered = 0;
  auto remaining = static_cast<int>(steps_.size());
  for (const int size : sizes) {
    if (count == 0 || (gathered >= kLeastBlock && remaining >= kLeastBlock)) {
      ++count;
      gathered = 0;
    }
    block_of.push_back(count - 1);
    gathered += size;
    remaining -= size;
  }

  std::vector<Rows> blocks(count);
  int block = 0;
  for (int i = 0; i < static_cast<int>(steps_.size()); ++i) {
    if (i > 0 && steps_[i].person != steps_[i - 1].person) block = 0;
    block = std::max(block, block_of[periods.of(steps_[i].time)]);
    blocks[count - 1 - block].push_back(i);
  }
  return blocks;
}

// Takes each person's `outcome` from the block's end back to its start. `after`
// gets its value just after each step, and like `expected` is by position in
// the block.
void SequentialModel::pass_block(const Rows& block, const Vector& expected,
                                 Vector& outcome, Vector& after) const {
  for (Index i = expected.size() - 1; i >= 0; --i) {
    const Step& step = steps_[block[i]];
    double& value = outcome[step.person];
    after[i] = step.stayed ? value : expected[i];
    value = expected[i] + inverse_chance_[block[i]] * (after[i] - expected[i]);
  }
}

Vector SequentialModel::pseudo_outcomes() const {
  Vector outcome = Vector::Zero(visits_.people);
  double known = 0;
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (const int person : people_) {
    if (std::isnan(visits_.outcome[person])) continue;
    outcome[person] = visits_.outcome[person];
    lowest = std::min(lowest, outcome[person]);
    highest = std::max(highest, outcome[person]);
    ++known;
  }
  if (known == 0) return outcome;
  const double guess = outcome.sum() / known;
  const std::vector<Rows> blocks = blocks_in_time();
  const double progress =
      (1 - kProgressOfChances) / static_cast<double>(2 * blocks.size() + 1);
  // At one time, the later kind of step is regressed first.
  const std::array<Loss, 2> backward =
      visits_.is_timed ? std::array{kSwitch, kDropout} : kLosses;

  for (const Rows& block : blocks) {
    Vector expected = Vector::Constant(static_cast<Index>(block.size()), guess);
    Vector after(expected.size());
    const bool is_pooled = std::any_of(block.begin(), block.end(), [&](int i) {
      return steps_[i].time != steps_[block.front()].time;
    });
    const auto regress = [&](Loss loss, bool roughly) {
      Vector carried = outcome;
      pass_block(block, expected, carried, after);
      StepTask task;
      task.repeats_people = is_pooled;
      Rows positions;
      for (int i = 0; i < expected.size(); ++i) {
        if (steps_[block[i]].loss != loss) continue;
        positions.push_back(i);
        task.steps.push_back(block[i]);
        task.trains.push_back(steps_[block[i]].stayed);
      }
      if (positions.empty()) return;
      thin(task.trains, most_training_steps(people_));
      const auto size = static_cast<Index>(positions.size());
      task.response.resize(size);
      for (Index i = 0; i < size; ++i) task.response[i] = after[positions[i]];
      const Vector mean =
          roughly ? learner_.sketch(task) : learner_.crossfit(task, progress);
      for (Index i = 0; i < size; ++i) {
        expected[positions[i]] = std::clamp(mean[i], lowest, highest);
      }
    };
    // A pooled regression's responses depend on its own values at later steps.
    // Rough ones serve for that, since their error counts only where the
    // chances are wrong too, and only within the block.
    if (is_pooled) {
      for (const Loss loss : backward) regress(loss, true);
    }
    for (const Loss loss : backward) regress(loss, false);
    pass_block(block, expected, outcome, after);
  }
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
