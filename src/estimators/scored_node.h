// A node with its models fitted, ready to score splits. Growing and validation
// share it, so both compute the same statistic.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "estimators/child_scorer.h"
#include "estimators/estimator.h"

namespace causalit {

struct ScoredNode {
  struct Options {
    bool is_root;
    bool pooled_variance;
    // By row of the study, where scores are the same in every node and are all
    // that a split needs.
    const Vector* fixed_scores = nullptr;
  };

  ScoredNode(const Study& study, Rows rows, const RootModels& roots, Fits near,
             Options options, ThreadPool& pool)
      : sample(study, std::move(rows), pool) {
    if (options.fixed_scores != nullptr) {
      scores.resize(sample.size());
      for (Index i = 0; i < sample.size(); ++i)
        scores[i] = (*options.fixed_scores)[sample.rows()[i]];
    } else {
      models.emplace(sample, roots,
                     study.refit != Refit::root && !options.is_root,
                     std::move(near));
      models->fit(sample.all());
      scores = study.estimator->effect_scores(*models);
    }
    if (!models || options.pooled_variance) {
      scorer = mean_difference_scorer(scores, study.negligible,
                                      options.pooled_variance);
    } else if (study.refit == Refit::child) {
      scorer = std::make_unique<ChildScorer>(
          sample, roots, models->fits(), variance_over(scores, sample.all()));
    } else {
      scorer = study.estimator->scorer(*models, scores);
    }
  }

  Sample sample;
  std::optional<NodeModels> models;
  Vector scores;
  std::unique_ptr<SplitScorer> scorer;
};

// The `fixed_scores` of some rows, if the study has such scores.
inline std::optional<Vector> fixed_scores(const Study& study, const Rows& rows,
                                          const RootModels& roots,
                                          ThreadPool& pool) {
  if (study.refit != Refit::root || study.estimator->sensitive_to())
    return std::nullopt;
  const ScoredNode root(study, rows, roots, {}, {true, false}, pool);
  Vector scores(study.size);
  for (Index i = 0; i < root.scores.size(); ++i)
    scores[rows[i]] = root.scores[i];
  return scores;
}

}  // namespace causalit
