// The hazard of one kind of ending: a free baseline in each stratum, times
// exp(slope * score), where the scores come from a cross-fitted regression.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "followup/timeline.h"

namespace causalit {

struct HazardScores {
  // By row of the study, under each arm. Null if all rows have the same risk.
  const double* values = nullptr;
  // Whether each arm has a baseline and a slope of its own.
  bool by_arm = true;
};

// The chance of passing a tick is exp(-risk * jump), which is exact for tied
// times; the jumps are Kalbfleisch and Prentice's. With equal risks, the
// product of those chances is the Kaplan-Meier estimate.
//
// The slope is fitted to scores that never saw their rows, so it undoes both
// the regression's shrinkage and its overfitting.
class Hazard {
 public:
  Hazard(const Timeline& timeline, Ending ending, HazardScores scores,
         ThreadPool& pool);

  double risk(int row, int arm) const;
  // The sum of the baseline's jumps before a tick, which may be one past the
  // last.
  double before(Index tick, int arm) const {
    return strata_[stratum_of(arm)].cumulative[tick];
  }
  double within(Range ticks, int arm) const {
    return before(ticks.end(), arm) - before(ticks.begin, arm);
  }
  // The baseline hazard that a row lived through. Given these, the likelihood
  // of the risks is that of a Poisson regression.
  double exposure(int row) const;

 private:
  struct Stratum {
    double slope = 1;
    std::vector<double> cumulative;
  };

  int stratum_of(int arm) const { return scores_.by_arm ? arm : 0; }
  double score(int row, int arm) const;
  // Returns the information about the slope.
  double fit_baseline(int stratum);
  double slope_gradient(int stratum) const;

  const Timeline& timeline_;
  Ending ending_;
  HazardScores scores_;
  std::vector<Stratum> strata_;
};

}  // namespace causalit
