#include "followup/survival.h"

#include <algorithm>
#include <cmath>

namespace causalit {
namespace {

constexpr Index kRowsPerTask = 2048;

double mean_event_time(const Timeline& timeline, Index first, Index last) {
  double sum = 0;
  double count = 0;
  for (Index tick = first; tick <= last; ++tick) {
    const Timeline::Tick& at = timeline.ticks()[tick];
    if (at.ending != kEvent) continue;
    sum += at.time * static_cast<double>(at.rows.size);
    count += static_cast<double>(at.rows.size);
  }
  return count > 0 ? sum / count : 0;
}

}  // namespace

SurvivalModel::SurvivalModel(const Timeline& timeline,
                             const SurvivalScores& scores, double weight_limit,
                             int cells, ThreadPool& pool)
    : timeline_(timeline),
      pool_(pool),
      event_(timeline, kEvent, scores[kEvent], pool),
      competing_(timeline, kCompeting, scores[kCompeting], pool),
      censoring_(timeline, kCensored, scores[kCensored], pool),
      average_censoring_(timeline, kCensored,
                         {nullptr, scores[kCensored].by_arm}, pool),
      log_weight_limit_(std::log(weight_limit)) {
  Index first = 0;
  for (const Cell& cell : divide_into_cells(timeline, cells)) {
    steps_.push_back({cell, mean_event_time(timeline, first, cell.node)});
    first = cell.node + 1;
  }
}

Vector SurvivalModel::times() const {
  Vector times(steps_.size());
  for (Index j = 0; j < times.size(); ++j)
    times[j] = timeline_.ticks()[steps_[j].cell.node].time;
  return times;
}

double SurvivalModel::weight_before(Index tick, int arm, double risk) const {
  constexpr double kLog2 = 0.6931471805599453;
  const double limit =
      std::max(log_weight_limit_, kLog2 + average_censoring_.before(tick, arm));
  return std::exp(std::min(risk * censoring_.before(tick, arm), limit));
}

double SurvivalModel::event_weight(int row) const {
  const int arm = timeline_.follow_up().arm[row];
  if (timeline_.follow_up().ending[row] != kEvent) return 0;
  return weight_before(timeline_.tick_of(row), arm, censoring_.risk(row, arm));
}

// Writes the events that the event model gives to `mass`, present from the
// start, and to each mass_at(cell), which joins at the cell's node.
template <class MassAt>
void SurvivalModel::carry_forward(int row, int arm, double mass,
                                  const MassAt& mass_at,
                                  Eigen::Ref<Vector>& by_step) const {
  const double event_risk = event_.risk(row, arm);
  const double competing_risk = competing_.risk(row, arm);
  Index from = 0;
  for (Index j = 0; j < by_step.size(); ++j) {
    const Index to = steps_[j].cell.node + 1;
    const double event =
        event_risk * (event_.before(to, arm) - event_.before(from, arm));
    const double either =
        event + competing_risk *
                    (competing_.before(to, arm) - competing_.before(from, arm));
    const double leaving = -mass * std::expm1(-either);
    by_step[j] = event > 0 ? leaving * event / either : 0;
    mass += mass_at(steps_[j].cell) - leaving;
    from = to;
  }
}

void SurvivalModel::predict_events(int row, int arm,
                                   Eigen::Ref<Vector> by_step) const {
  const auto nothing = [](const Cell&) { return 0.0; };
  carry_forward(row, arm, 1, nothing, by_step);
}

void SurvivalModel::impute_events(int row, Eigen::Ref<Vector> by_step) const {
  const int arm = timeline_.follow_up().arm[row];
  const bool censored = timeline_.follow_up().ending[row] == kCensored;
  const Index own = timeline_.tick_of(row);
  const double risk = censoring_.risk(row, arm);
  double weight = 1;
  const auto mass_at = [&](const Cell& cell) {
    if (own < cell.ticks.begin) return 0.0;
    // A censored row's own terms cancel, but for its weight on entering.
    if (censored && own < cell.ticks.end()) return weight;
    const double entering = weight;
    weight = weight_before(std::min(own, cell.ticks.end()), arm, risk);
    return entering - weight;
  };
  carry_forward(row, arm, 0, mass_at, by_step);
}

void SurvivalModel::complete_events(int row, Eigen::Ref<Vector> by_step) const {
  impute_events(row, by_step);
  const auto step = std::partition_point(
      steps_.begin(), steps_.end(),
      [&](const Step& s) { return s.cell.node < timeline_.tick_of(row); });
  by_step[step - steps_.begin()] += event_weight(row);
}

Vector SurvivalModel::complete(bool time_lost) const {
  const FollowUp& follow_up = timeline_.follow_up();
  const auto value_at = [&](double time) {
    return time_lost ? follow_up.horizon - time : 1;
  };
  Vector values(steps_.size());
  for (Index j = 0; j < values.size(); ++j)
    values[j] = value_at(steps_[j].event_time);
  // A bootstrap repeats rows, and two threads must not write to one.
  Rows rows = timeline_.rows();
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  const auto count = static_cast<Index>(rows.size());
  Vector completed = Vector::Zero(follow_up.size);
  pool_.for_each(
      static_cast<int>((count + kRowsPerTask - 1) / kRowsPerTask),
      50 * static_cast<double>(count * values.size()), [&](int task) {
        pool_.checkpoint();
        Vector by_step(values.size());
        const Index end = std::min(count, (task + 1) * kRowsPerTask);
        for (Index i = task * kRowsPerTask; i < end; ++i) {
          const int row = rows[i];
          impute_events(row, by_step);
          completed[row] = by_step.dot(values) +
                           event_weight(row) * value_at(follow_up.time[row]);
        }
      });
  return completed;
}

Vector SurvivalModel::chance_followed() const {
  Vector chance = Vector::Ones(timeline_.follow_up().size);
  for (const int row : timeline_.rows()) {
    const int arm = timeline_.follow_up().arm[row];
    chance[row] = std::exp(-censoring_.risk(row, arm) *
                           censoring_.before(timeline_.size(), arm));
  }
  return chance;
}

Matrix adjusted_incidence(const SurvivalModel& model, const Timeline& timeline,
                          const WeightedGroups& groups, ThreadPool& pool) {
  const Index steps = model.times().size();
  Matrix sums = Matrix::Zero(steps, Index{2} * groups.count);
  Vector predicted(steps);
  Vector completed(steps);
  Index done = 0;
  for (const int row : timeline.rows()) {
    if (++done % kRowsPerTask == 0) pool.checkpoint();
    for (const int arm : kArms) {
      auto sum = sums.col(2 * groups.group[row] + arm);
      model.predict_events(row, arm, predicted);
      sum += groups.target[row] * predicted;
      if (arm != timeline.follow_up().arm[row]) continue;
      model.complete_events(row, completed);
      sum += groups.balance[row] * (completed - predicted);
    }
  }
  for (Index j = 1; j < steps; ++j) sums.row(j) += sums.row(j - 1);
  return sums;
}

}  // namespace causalit
