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

  // The ends of the steps into which the follow-up is divided.
  Vector times() const;

  // The chance of the event within each step, for a row under either arm.
  void predict_events(int row, int arm, Eigen::Ref<Vector> by_step) const;
  // The pseudo-outcome of the same, under the row's own arm.
  void complete_events(int row, Eigen::Ref<Vector> by_step) const;

  // By row of the study, the pseudo-outcome of the event by the horizon or,
  // with `time_lost`, of the time from the event to the horizon.
  Vector complete(bool time_lost) const;
  // By row of the study, the chance of escaping censoring up to the horizon.
  Vector chance_followed() const;

 private:
  struct Step {
    Cell cell;
    double event_time;  // The mean, among the events since the last node.
  };

  double weight_before(Index tick, int arm, double risk) const;
  template <class MassAt>
  void carry_forward(int row, int arm, double mass, const MassAt& mass_at,
                     Eigen::Ref<Vector>& by_step) const;
  // The events of the masses alone.
  void impute_events(int row, Eigen::Ref<Vector> by_step) const;
  double event_weight(int row) const;

  const Timeline& timeline_;
  ThreadPool& pool_;
  Hazard event_;
  Hazard competing_;
  Hazard censoring_;
  Hazard average_censoring_;
  double log_weight_limit_;
  std::vector<Step> steps_;
};

// By row of the study, and owned by the caller.
struct WeightedGroups {
  const int* group;  // From 0.
  int count;
  const double* target;   // Weighs a row's predictions under both arms.
  const double* balance;  // Weighs its residual under its own arm.
};

// Augmented weighted sums of the event's cumulative incidence, with a row for
// each step and the columns 2 * group + arm.
Matrix adjusted_incidence(const SurvivalModel& model, const Timeline& timeline,
                          const WeightedGroups& groups, ThreadPool& pool);

}  // namespace causalit
