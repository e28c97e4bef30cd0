// A node with its models fitted, ready to score splits. Growing and validation
// share it, so both compute the same statistic.
#pragma once

#include <memory>
#include <optional>

#include "estimators/ratio_scorer.h"
#include "estimators/tilt.h"

namespace causalit {

// By row of the study, where scores are the same in every node and are all that
// a split needs. One of the two is filled.
struct FixedScores {
  Vector plain;
  TiltedScores tilted;
};

struct ScoredNode {
  struct Options {
    bool is_root;
    // A test searches with overlap weights, whatever the estimand, and takes
    // the larger of the children's own variance and the pooled one.
    bool for_test;
    const FixedScores* fixed = nullptr;
  };

  ScoredNode(const Study& study, Rows rows, const RootModels& roots, Fits near,
             Options options, ThreadPool& pool);

  Sample sample;
  std::optional<NodeModels> models;
  // Groups of rows rank as their sum of `scores` over their sum of `base`, or
  // over their count if that is empty.
  Vector scores;
  Vector base;
  std::unique_ptr<SplitScorer> scorer;
  // The same scorer, if it can list its contrasts, as a test's always can.
  const ListingScorer* listing = nullptr;

 private:
  void score_means(const RootModels& roots, Options options);
  void score_ratios(const RootModels& roots, Options options);
};

// The fixed scores of some rows, if the study has such scores.
std::optional<FixedScores> fixed_scores(const Study& study, const Rows& rows,
                                        const RootModels& roots, bool for_test,
                                        ThreadPool& pool);

}  // namespace causalit
