// Doubly robust pseudo-outcomes for censored times.
//
// A row counts 1 / K times for an event that was seen, where K is its chance of
// being uncensored until then. Beside that, it is handed the mass
//
//   (1 if it was censored there) / K  -  (the growth of 1 / K while at risk)
//
// at each point of its follow-up, and that mass goes on to have events as the
// event model predicts. If the censoring model is right the masses have mean
// zero; if the event model is right, so have the errors that they make up for.
#pragma once

#include <array>
#include <vector>

#include "base/thread_pool.h"
#include "followup/hazard.h"

namespace causalit {

// Indexed by Ending.
using SurvivalScores = std::array<HazardScores, 3>;

class SurvivalModel {
 public:
  // No row's 1 / K goes above `weight_limit`, or above twice its stratum's
  // Kaplan-Meier weight if that is more.
  SurvivalModel(const Timeline& timeline, const SurvivalScores& scores,
                double weight_limit, int cells, ThreadPool& pool);

  const Timeline& timeline() const { return timeline_; }
  // The ends of the steps into which the follow-up is divided.
  Vector times() const;

  // By row of the study, the pseudo-outcome of the event by the horizon or,
  // with `time_lost`, of the time from the event to the horizon.
  Vector complete(bool time_lost) const;
  // By row of the study, the chance of escaping censoring up to the horizon.
  Vector chance_followed() const;

 private:
  friend class PredictedEvents;
  friend class CompletedEvents;

  struct Step {
    Cell cell;
    Range ticks;        // Those after the last node, up to this cell's.
    double event_time;  // The mean, among the events in them.
  };

  double log_weight_limit(Index tick, int arm) const;
  Vector complete_rows(const Rows& rows, int arm, bool time_lost) const;

  const Timeline& timeline_;
  ThreadPool& pool_;
  Hazard event_;
  Hazard competing_;
  Hazard censoring_;
  Hazard average_censoring_;
  double log_weight_limit_;
  std::vector<Step> steps_;
};

// The events that the model gives to some rows under one arm. All rows take
// each step together, so the work vectorises and no row's curve is stored.
class PredictedEvents {
 public:
  PredictedEvents(const SurvivalModel& model, const Rows& rows, int arm,
                  double mass = 1);

  // Each row's chance of the event within the next step.
  const Vector& next();
  // What each row has still free of any event.
  Eigen::ArrayXd& mass() { return mass_; }

 private:
  const SurvivalModel& model_;
  int arm_;
  std::size_t step_ = 0;
  Eigen::ArrayXd event_risk_;
  Eigen::ArrayXd competing_risk_;
  Eigen::ArrayXd mass_;
  Vector events_;
};

// The pseudo-outcomes of the same, for rows of that arm in the timeline's
// order.
class CompletedEvents {
 public:
  CompletedEvents(const SurvivalModel& model, Rows rows, int arm);

  // The events of the masses within the next step.
  const Vector& next_imputed();
  // Those, and the events that were seen in it.
  Vector next();
  // What a row's own event counts for, or 0 if none was seen.
  double seen(Index position) const;

 private:
  Index tick_at(Index position) const {
    return model_.timeline_.tick_of(rows_[position]);
  }
  double weight_at_end(Index position) const;
  void hand_out_masses(const Cell& cell);

  const SurvivalModel& model_;
  Rows rows_;
  int arm_;
  PredictedEvents masses_;
  Eigen::ArrayXd risk_;    // Of being censored.
  Eigen::ArrayXd weight_;  // 1 / K on entering the next cell.
  std::size_t step_ = 0;
  Index followed_ = 0;  // The first position that enters the next cell.
  Index counted_ = 0;   // The first whose ending next() has yet to pass.
};

}  // namespace causalit
