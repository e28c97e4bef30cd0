// The effect to report for one node, with its variance and the signs that it
// may not be trusted.
#pragma once

#include <array>
#include <vector>

#include "estimators/influence.h"

namespace causalit {

struct ArmEvidence {
  Index size = 0;
  double outcome_sum = 0;
  double mean = kMissing;
  double effective_size = kMissing;
  double effective_clusters = kMissing;
  double rows_per_coefficient = kMissing;
  // As in Gaps.
  double unmatched = 0;
  double excluded = 0;
  double weight_ratio = kMissing;
};

// A node that lacks an arm keeps the missing values.
struct NodeEffect {
  Index size = 0;
  std::array<ArmEvidence, 2> arm;  // The two sides of the study's contrast.
  double effect = kMissing;
  double variance = kMissing;
  double allowance = 0;  // The part of the variance that is for small arms.
  double freedom = kMissing;
  double clusters = kMissing;
  // The largest share of the variance that one row or cluster gives, and that
  // row of the study, or one of that cluster's.
  double dominant_share = kMissing;
  int dominant_row = -1;
  // How far scaling the weights to their expected sums would move the effect,
  // in standard errors, and whether they were.
  double normalising_shift = 0;
  bool normalised = false;
  // Whether predictions or a mean had to be brought back to the outcome's
  // range.
  bool out_of_range = false;
  std::array<bool, 2> fell_back = {false, false};
  // The effect's derivatives in the two means; missing unless a ratio is
  // positive.
  std::array<double, 2> slopes = {kMissing, kMissing};
};

// What holds for every node of a tree.
struct Reporting {
  // Without them, estimates and variances are the paper's large-sample ones,
  // and the evidence is only measured.
  bool safeguards = true;
  std::array<double, 2> outcome_range = {-kInfinity, kInfinity};
  std::vector<double> arm_share;
  std::vector<Variable> covariates;  // The confounders too.
  // For a rate, each row's time at risk. The study's weights include it, and
  // its outcome is events over it.
  const double* time = nullptr;
  // Whether a ratio is of the odds, and not of the means.
  bool of_odds = false;
};

// Fills in all but the arms' sizes and outcome sums. The models must be fitted
// to their whole sample, which must have both arms of the contrast.
Influence estimate_node(NodeModels& models, const RootModels& roots,
                        const Reporting& reporting, NodeEffect& node);

}  // namespace causalit
