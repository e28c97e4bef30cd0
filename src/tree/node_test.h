// The test that split one node, and how far an estimate below that node could
// move before the test would have come out otherwise.
#pragma once

#include <vector>

#include "estimators/truncated_normal.h"
#include "tree/tried_splits.h"

namespace causalit {

// Some splits' statistics, and how fast they move with one estimate.
struct MovingSplits {
  const TriedSplits* tried;
  Vector slopes;

  // Of their variable, had the estimate been `move` standard errors higher.
  double log_p_value(double move) const;
};

struct NodeTest {
  MovingSplits chosen;  // The one split that was made.
  // All that were tried on its variable, which give it its p-value.
  const TriedSplits* variable;
  // Those on other variables. Conditioning on the same variable's other cuts
  // would leave the estimate no room at all, so they enter as a shift instead.
  std::vector<MovingSplits> rivals;
  double log_threshold;  // That the variable's p-value had to be under.

  // Narrows `limits` to where the split stays significant and ahead of its
  // rivals, and adds to their shift.
  void narrow(SearchLimits& limits) const;
};

}  // namespace causalit
