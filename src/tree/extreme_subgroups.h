// Among all large subgroups that one variable defines, the two whose intervals
// reach lowest and highest.
#pragma once

#include <array>
#include <optional>

#include "study/clusters.h"

namespace causalit {

// By position among `rows`, but for the variables and the sampling design. A
// group's effect is its sum of `numerator` over its sum of `denominator`.
struct SubgroupSearch {
  Rows rows;
  std::vector<Variable> variables;
  Sampling sampling;
  Vector numerator;
  Vector denominator;
  // kControl or kTreated, or any other number for a row of neither arm.
  std::vector<int> side;
  bool is_ratio = false;  // Its interval is then that of its logarithm.
  double least_rows = 1;
  int least_of_side = 0;
  double quantile = 0;  // An interval reaches so many standard errors.
};

struct ExtremeSubgroup {
  int variable = -1;  // -1 if no subgroup is large enough.
  double reach = -kInfinity;
  Rows positions;
};

// The lowest, then the highest.
std::array<ExtremeSubgroup, 2> extreme_subgroups(const SubgroupSearch& search,
                                                 ThreadPool& pool);

}  // namespace causalit
