// Covariates as bin numbers. Every stage of the boosted learner reads these,
// and none reads the values again.
#pragma once

#include <cstdint>
#include <vector>

#include "base/thread_pool.h"
#include "study/study.h"

namespace causalit {

// Two bytes, because a factor may have a thousand levels.
using Bin = std::uint16_t;

struct BinnedColumn {
  std::vector<Bin> bins;  // By position in the table.
  // The mean value in each bin but the last, which is for missing values.
  Vector centres;
  bool ordered = true;

  Index missing_bin() const { return centres.size(); }
};

using BinnedTable = std::vector<BinnedColumn>;

// A variable with few values gets a bin for each. Otherwise half of the edges
// are at quantiles and half evenly spaced, so that both a step in the bulk and
// a trend in a long tail can be followed. No outcome is looked at. Unless
// `most_bins` is given, it grows with the rows.
BinnedTable bin_variables(const std::vector<Variable>& variables,
                          const Rows& rows, ThreadPool& pool,
                          int most_bins = 0);

BinnedColumn take_rows(const BinnedColumn& column, const Rows& positions);
BinnedTable take_rows(const BinnedTable& table, const Rows& positions);

}  // namespace causalit
