// The search looks at two arms at a time. On their rows, with the propensity
// taken among those two, a study of any number of arms is a two-arm study.
#pragma once

#include <deque>
#include <vector>

#include "estimators/scored_node.h"

namespace causalit {

class Comparison {
 public:
  // Fits the root's models to this pair's rows among `building`.
  Comparison(const Study& whole, ArmPair pair, const Rows& building,
             ThreadPool& pool);
  // The study points into this.
  Comparison(const Comparison&) = delete;
  Comparison& operator=(const Comparison&) = delete;

  // This pair's rows among some of the whole study's, controls first.
  Rows own_rows(const Rows& among) const;

  // In the whole study's numbers. Here `versus` is the control arm.
  ArmPair arms;
  // Rows keep their numbers, and those of other arms are never read.
  Study study;
  Rows rows;
  RootModels roots;
  SearchWeights weights;  // For a test.

 private:
  void narrow_models();

  const int* whole_arm_;
  std::vector<int> arm_;
  std::array<ByArm, 2> predictions_;
};

using Comparisons = std::deque<Comparison>;

// Every pair of arms. Two arms are a list of one. Several are ordered and
// paired by their first rows, so the order of the levels cannot affect a tree.
Comparisons comparisons_of(const Study& study, const Rows& building,
                           ThreadPool& pool);

}  // namespace causalit
