// What one comparison's rows in one node say of each shape of heterogeneity.
// Every statistic but a cut's is a trend along a function of the ranks.
#pragma once

#include <cstdint>
#include <vector>

#include "estimators/scored_node.h"
#include "estimators/trend_test.h"
#include "tree/evidence.h"
#include "tree/sorted_rows.h"
#include "tree/tried_splits.h"

namespace causalit {

class NodeShapes {
 public:
  // The node is `range` of `sorted`. A variable takes part only if it
  // `has_split`. `risk` is by row of the study, or empty.
  NodeShapes(const ScoredNode& node, const SortedRows& sorted, Range range,
             const std::vector<bool>& has_split, const Vector& risk);

  // Of the trends.
  const Vector& statistics() const { return statistics_; }
  // Their covariances with some estimates: a row for each trend.
  Matrix covariances(const CovarianceTerms& terms) const;

  // Adds the clues that these statistics would give, with the p-values of each
  // variable's best cut. Their shares sum to 1, if there are any.
  void add_clues(const std::vector<double>& log_p_of_cuts,
                 const Vector& statistics, ArmPair arms, Clues& clues) const;

 private:
  // A variable's mid-ranks in the node, centred on 0, where missing values lie.
  struct Ranks {
    int variable = -1;  // -1 for the baseline risk.
    int distinct = 0;
    std::vector<std::int16_t> of_position;
  };
  struct Direction {
    Shape shape;
    int first;  // These two count among the ranks.
    int second;
    Trend trend{};
    double share = 0;
  };
  // The sum of the lines' squares is near shift + scale * chi-squared.
  struct ManyLines {
    double share = 0;
    double shift = 0;
    double scale = 1;
    double freedom = 1;
  };

  static Ranks ranks_of(const Entry* order, Index size, Index present);
  static Ranks ranks_of(const double* values, const Rows& rows);
  void rank_variables(const SortedRows& sorted, Range range,
                      const std::vector<bool>& has_split);
  void add_likeliest_pairs();
  void fill(const Direction& direction, Range rows, double* out) const;
  void fit_many_lines(const TrendTest& test);
  void divide_shares(const std::vector<bool>& has_split);

  const ScoredNode& node_;
  std::vector<Ranks> ranks_;
  int lines_ = 0;  // So many of the ranks and of the directions come first.
  std::vector<Direction> directions_;
  Vector statistics_;
  std::vector<double> cut_shares_;  // By variable.
  ManyLines many_lines_;
  double share_of_other_pairs_ = 0;
};

}  // namespace causalit
