#include "followup/sequential_regression.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace causalit {
namespace {

// Neighbouring periods share their regression where they are many, or where one
// has few steps.
constexpr int kOutcomeBlocks = 6;
constexpr int kLeastBlock = 400;

// The latest block comes first. A person's steps never go back to an earlier
// block, though the last may have been moved to the middle of its period.
std::vector<Rows> blocks_in_time(const std::vector<Step>& steps) {
  std::vector<double> times(steps.size());
  std::transform(steps.begin(), steps.end(), times.begin(),
                 [](const Step& step) { return step.time; });
  const Periods periods(std::move(times), kOutcomeBlocks, kOutcomeBlocks - 1);
  std::vector<int> sizes(periods.size());
  for (const Step& step : steps) ++sizes[periods.of(step.time)];
  std::vector<int> block_of;
  int count = 0;
  int gathered = 0;
  auto remaining = static_cast<int>(steps.size());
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
  for (int i = 0; i < static_cast<int>(steps.size()); ++i) {
    if (i > 0 && steps[i].person != steps[i - 1].person) block = 0;
    block = std::max(block, block_of[periods.of(steps[i].time)]);
    blocks[count - 1 - block].push_back(i);
  }
  return blocks;
}

// The regression for one kind of step in a block. `outcome` is by person, at
// the block's end.
StepTask block_task(const std::vector<Step>& steps, const Rows& block,
                    Loss loss, const Vector& expected,
                    const Vector& inverse_chance, Vector outcome) {
  StepTask task;
  for (const int i : block) {
    if (steps[i].loss != loss) continue;
    task.steps.push_back(i);
    task.trains.push_back(steps[i].stayed);
  }
  auto position = static_cast<Index>(task.steps.size());
  task.response.resize(position);
  for (auto at = block.rbegin(); at != block.rend(); ++at) {
    const Step& step = steps[*at];
    if (step.loss == loss)
      task.response[--position] =
          step.stayed ? outcome[step.person] : expected[*at];
    step_back(step, expected[*at], inverse_chance[*at], outcome);
  }
  return task;
}

}  // namespace

Vector known_outcomes(const Visits& visits, const Rows& people) {
  Vector outcome = Vector::Zero(visits.people);
  for (const int person : people) {
    if (!std::isnan(visits.outcome[person]))
      outcome[person] = visits.outcome[person];
  }
  return outcome;
}

Vector expected_outcomes(const Visits& visits, const Rows& people,
                         const std::vector<Step>& steps,
                         const VisitLearner& learner,
                         const Vector& inverse_chance) {
  Vector outcome = known_outcomes(visits, people);
  double known = 0;
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (const int person : people) {
    if (std::isnan(visits.outcome[person])) continue;
    lowest = std::min(lowest, outcome[person]);
    highest = std::max(highest, outcome[person]);
    ++known;
  }
  Vector expected = Vector::Constant(inverse_chance.size(),
                                     outcome.sum() / std::max(known, 1.0));
  if (known == 0) return expected;
  const std::vector<Rows> blocks = blocks_in_time(steps);
  const double progress =
      kProgressOfOutcomes / static_cast<double>(2 * blocks.size() + 1);
  // At one time, the later kind of step is regressed first.
  const std::array<Loss, 2> backward =
      visits.is_timed ? std::array{kSwitch, kDropout} : kLosses;

  for (const Rows& block : blocks) {
    const bool is_pooled = std::any_of(block.begin(), block.end(), [&](int i) {
      return steps[i].time != steps[block.front()].time;
    });
    const auto regress = [&](Loss loss, bool roughly) {
      StepTask task =
          block_task(steps, block, loss, expected, inverse_chance, outcome);
      if (task.steps.empty()) return;
      task.repeats_people = is_pooled;
      thin(task.trains, most_training_steps(people));
      const Vector mean =
          roughly ? learner.sketch(task) : learner.crossfit(task, progress);
      for (Index i = 0; i < mean.size(); ++i)
        expected[task.steps[i]] = std::clamp(mean[i], lowest, highest);
    };
    // A pooled regression's responses depend on its own values at later steps.
    // Rough ones serve for that, since their error counts only where the
    // chances are wrong too, and only within the block.
    if (is_pooled) {
      for (const Loss loss : backward) regress(loss, true);
    }
    for (const Loss loss : backward) regress(loss, false);
    for (auto at = block.rbegin(); at != block.rend(); ++at)
      step_back(steps[*at], expected[*at], inverse_chance[*at], outcome);
  }
  return expected;
}

}  // namespace causalit
