// The columns of the additive learner: for a numeric covariate a line, hinges
// and steps at quantiles; for a factor its dummies.
#pragma once

#include <cstdint>
#include <vector>

#include "base/thread_pool.h"
#include "study/study.h"

namespace causalit {

class AdditiveBasis {
 public:
  enum class Shape : std::uint8_t { line, hinges, steps, levels, missing };

  // Columns of one shape on one covariate. They share a penalty.
  struct Group {
    int variable;
    Shape shape;
    std::vector<double> knots;  // One for each column.
  };

  // Knots come from `rows`. There are at most `most_knots` for each covariate,
  // and fewer where the rows are few or the covariates many.
  AdditiveBasis(const std::vector<Variable>& variables, const Rows& rows,
                int most_knots, ThreadPool& pool);

  const std::vector<Group>& groups() const { return groups_; }

  // The intercept, then each group's columns.
  ModelMatrix evaluate(const Rows& rows) const;

 private:
  struct Scale {
    double centre = 0;
    double unit = 1;
    // Trends are extended only this far, so that an outlier cannot get a wild
    // prediction.
    double lowest = 0;
    double highest = 0;
  };

  void add_factor(int variable, const std::vector<double>& sorted);
  void add_numeric(int variable, const std::vector<double>& sorted, int knots);
  void fill(const Group& group, const Rows& rows,
            Eigen::Ref<Matrix> columns) const;

  const std::vector<Variable>& variables_;
  ThreadPool& pool_;
  std::vector<Scale> scales_;
  std::vector<Group> groups_;
};

}  // namespace causalit
