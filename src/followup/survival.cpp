#include "followup/survival.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace causalit {
namespace {

constexpr Index kRowsPerTask = 2048;

double mean_event_time(const Timeline& timeline, Range ticks) {
  double sum = 0;
  double count = 0;
  for (Index tick = ticks.begin; tick < ticks.end(); ++tick) {
    const Timeline::Tick& at = timeline.ticks()[tick];
    if (at.ending != kEvent) continue;
    sum += at.time * static_cast<double>(at.rows.size);
    count += static_cast<double>(at.rows.size);
  }
  return count > 0 ? sum / count : 0;
}

Eigen::ArrayXd risks_of(const Hazard& hazard, const Rows& rows, int arm) {
  Eigen::ArrayXd risks(rows.size());
  for (Index i = 0; i < risks.size(); ++i) risks[i] = hazard.risk(rows[i], arm);
  return risks;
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
    const Range ticks{first, cell.node + 1 - first};
    steps_.push_back({cell, ticks, mean_event_time(timeline, ticks)});
    first = ticks.end();
  }
}

Vector SurvivalModel::times() const {
  Vector times(steps_.size());
  for (Index j = 0; j < times.size(); ++j)
    times[j] = timeline_.ticks()[steps_[j].cell.node].time;
  return times;
}

double SurvivalModel::log_weight_limit(Index tick, int arm) const {
  constexpr double kLog2 = 0.6931471805599453;
  return std::max(log_weight_limit_,
                  kLog2 + average_censoring_.before(tick, arm));
}

Vector SurvivalModel::complete_rows(const Rows& rows, int arm,
                                    bool time_lost) const {
  const FollowUp& follow_up = timeline_.follow_up();
  const auto value_at = [&](double time) {
    return time_lost ? follow_up.horizon - time : 1;
  };
  CompletedEvents events(*this, rows, arm);
  Vector values(rows.size());
  for (Index i = 0; i < values.size(); ++i)
    values[i] = events.seen(i) * value_at(follow_up.time[rows[i]]);
  for (const Step& step : steps_)
    values += value_at(step.event_time) * events.next_imputed();
  return values;
}

Vector SurvivalModel::complete(bool time_lost) const {
  const FollowUp& follow_up = timeline_.follow_up();
  std::vector<Rows> by_arm(follow_up.arms);
  for (const int row : timeline_.rows()) {
    Rows& rows = by_arm[follow_up.arm[row]];
    // A bootstrap repeats rows, and two threads must not write to one.
    if (rows.empty() || rows.back() != row) rows.push_back(row);
  }
  Vector completed = Vector::Zero(follow_up.size);
  for (int arm = 0; arm < follow_up.arms; ++arm) {
    const Rows& rows = by_arm[arm];
    const auto count = static_cast<Index>(rows.size());
    pool_.for_each(static_cast<int>((count + kRowsPerTask - 1) / kRowsPerTask),
                   20 * static_cast<double>(rows.size() * steps_.size()),
                   [&](int task) {
                     const Index begin = task * kRowsPerTask;
                     const Rows block(
                         rows.begin() + begin,
                         rows.begin() + std::min(count, begin + kRowsPerTask));
                     const Vector values = complete_rows(block, arm, time_lost);
                     for (Index i = 0; i < values.size(); ++i)
                       completed[block[i]] = values[i];
                   });
  }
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

PredictedEvents::PredictedEvents(const SurvivalModel& model, const Rows& rows,
                                 int arm, double mass)
    : model_(model),
      arm_(arm),
      event_risk_(risks_of(model.event_, rows, arm)),
      competing_risk_(risks_of(model.competing_, rows, arm)),
      mass_(Eigen::ArrayXd::Constant(event_risk_.size(), mass)),
      events_(event_risk_.size()) {}

const Vector& PredictedEvents::next() {
  const Range ticks = model_.steps_[step_++].ticks;
  const double event = model_.event_.within(ticks, arm_);
  const double competing = model_.competing_.within(ticks, arm_);
  if (event + competing == 0) return events_.setZero();
  const auto either = event * event_risk_ + competing * competing_risk_;
  events_.array() = mass_ * (1 - (-either).exp());
  mass_ -= events_.array();
  if (competing > 0) events_.array() *= event * event_risk_ / either;
  return events_;
}

CompletedEvents::CompletedEvents(const SurvivalModel& model, Rows rows, int arm)
    : model_(model),
      rows_(std::move(rows)),
      arm_(arm),
      masses_(model, rows_, arm, 0),
      risk_(risks_of(model.censoring_, rows_, arm)),
      weight_(Eigen::ArrayXd::Ones(risk_.size())) {}

double CompletedEvents::weight_at_end(Index position) const {
  const Index tick = tick_at(position);
  return std::exp(
      std::min(risk_[position] * model_.censoring_.before(tick, arm_),
               model_.log_weight_limit(tick, arm_)));
}

double CompletedEvents::seen(Index position) const {
  const int ending = model_.timeline_.follow_up().ending[rows_[position]];
  return ending == kEvent ? weight_at_end(position) : 0;
}

void CompletedEvents::hand_out_masses(const Cell& cell) {
  const int* ending = model_.timeline_.follow_up().ending;
  const Index end = cell.ticks.end();
  Eigen::ArrayXd& mass = masses_.mass();
  for (; followed_ < mass.size() && tick_at(followed_) < end; ++followed_) {
    mass[followed_] += weight_[followed_];
    // A censored row's own terms cancel, but for its weight on entering.
    if (ending[rows_[followed_]] != kCensored)
      mass[followed_] -= weight_at_end(followed_);
  }
  const Index rest = mass.size() - followed_;
  mass.tail(rest) += weight_.tail(rest);
  weight_.tail(rest) = (risk_.tail(rest) * model_.censoring_.before(end, arm_))
                           .min(model_.log_weight_limit(end, arm_))
                           .exp();
  mass.tail(rest) -= weight_.tail(rest);
}

const Vector& CompletedEvents::next_imputed() {
  const Vector& events = masses_.next();
  hand_out_masses(model_.steps_[step_++].cell);
  return events;
}

Vector CompletedEvents::next() {
  const Index end = model_.steps_[step_].ticks.end();
  Vector events = next_imputed();
  for (; counted_ < events.size() && tick_at(counted_) < end; ++counted_)
    events[counted_] += seen(counted_);
  return events;
}

}  // namespace causalit
