// Effects that are slopes between residuals: of the outcome on a dose, or on a
// treatment that an instrument moves. The lever is the dose or the instrument.
#pragma once

#include <vector>

#include "estimators/group_effects.h"

namespace causalit {

// What the covariates leave of each, by row of the study.
struct SlopeResiduals {
  const double* lever;
  const double* treatment;
  const double* outcome;
  // The part of `outcome` that one response, shared by all rows, explains.
  const double* common;
  bool is_instrumented;
};

// By row of the study, times the sampling weights. An effect is a sum of
// `numerator` over a sum of `denominator`.
struct SlopeScores {
  SlopeScores(const Study& study, const SlopeResiduals& residuals);

  // Each of some rows' influence on their effect; 0 if they have none.
  Vector influence(const Rows& rows) const;

  // What to take from some rows' departures, so that the common response bends
  // as much as theirs does. Otherwise a true subgroup would be divided again by
  // whatever moves its doses.
  Vector own_bend(const Study& study, const Rows& rows) const;

  SlopeResiduals left;
  Vector numerator;
  Vector denominator;
  Vector departure;  // The numerator, without the common response.
  // A row's weight in the search. A few extreme doses, at which the response
  // has often levelled off, would otherwise hide what the rest show.
  Vector damping;
  Vector leverage;  // The lever's square, which is never negative.
  // An instrument's denominators can be negative, and their sums near 0.
  bool is_instrumented;
  double treatment_unit;  // Its residuals' root mean square.
};

struct Slope {
  Index size = 0;
  double effect = kMissing;
  double variance = kMissing;
  double allowance = 0;  // The part of the variance that is for leverage.
  double freedom = kMissing;
  double effective_size = kMissing;
  double clusters = kMissing;
  double effective_clusters = kMissing;
  double dominant_share = kMissing;  // These two are as in NodeEffect.
  int dominant_row = -1;
  // The treatment's slope on the lever, its squared statistic, and the
  // correlation of its error with that of the effect's numerator.
  double first_stage = kMissing;
  double first_stage_f = kMissing;
  double correlation = kMissing;
};

// All but `groups` are as in EffectDetails, and are filled only on request.
struct Slopes {
  std::vector<Slope> groups;
  Matrix covariance;
  std::vector<RowInfluences> influences;
  Vector score;
};

Slopes estimate_slopes(const GroupedRows& groups, const Study& study,
                       const SlopeScores& scores, bool details,
                       ThreadPool& pool);

}  // namespace causalit
