// A node with its models fitted, ready to score splits. Growing and validation
// share it, so both compute the same statistic.
#pragma once

#include <memory>
#include <optional>

#include "estimators/ratio_scorer.h"
#include "estimators/tilt.h"

namespace causalit {

struct SlopeScores;

// By row of the study, where scores are the same in every node and are all that
// a split needs. One of the two is filled.
struct FixedScores {
  Vector plain;
  TiltedScores tilted;
};

// How much each row counts in a test. The vectors are by row of the study, or
// empty.
struct SearchWeights {
  Estimand estimand = Estimand::ato;  // Whose score is used.
  Vector by_row;                      // What that score is multiplied by.
  Vector risk;                        // Orders the rows by baseline risk.
  // Of a dose or an instrument, in place of the scores of arms.
  std::shared_ptr<const SlopeScores> slopes = nullptr;
};

struct ScoredNode {
  struct Options {
    bool is_root;
    // A test takes the larger of the children's own variance and the pooled
    // one. Unless it has `weights`, it searches with overlap weights.
    bool for_test;
    const FixedScores* fixed = nullptr;
    const SearchWeights* weights = nullptr;
  };

  ScoredNode(const Study& study, Rows rows, const RootModels& roots, Fits near,
             Options options, ThreadPool& pool);

  Sample sample;
  std::optional<NodeModels> models;
  // Groups of rows rank as their sum of `scores` over their sum of `base`, or
  // over their count if that is empty.
  Vector scores;
  Vector base;
  // Where there is a base: the node's effect, as a difference.
  double difference = 0;
  std::unique_ptr<SplitScorer> scorer;
  // The same scorer, if it can list its contrasts, as a test's always can.
  const ListingScorer* listing = nullptr;

 private:
  void score_means(const RootModels& roots, Options options);
  void score_ratios(const RootModels& roots, Options options);
};

// What a search for ratios of sums, as every test is, makes of some models.
TiltedScores scores_for_search(const NodeModels& models,
                               ScoredNode::Options options);

// The fixed scores of some rows, if the study has such scores.
std::optional<FixedScores> fixed_scores(const Study& study, const Rows& rows,
                                        const RootModels& roots,
                                        ScoredNode::Options options,
                                        ThreadPool& pool);

}  // namespace causalit
